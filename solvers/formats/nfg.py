"""Gambit's .nfg format, in its payoff form and its outcome form."""

import re

import numpy as np

from solvers.formats.contents import Contents, Matrix
from solvers.formats.gambit_text import Tokens
from solvers.formats.words import read_numbers
from solvers.games.errors import InvalidInput, counted
from solvers.games.limits import Limits
from solvers.games.number_array import Numbers, from_texts
from solvers.interrupt import pulse

_OUTCOME = re.compile(
    r'\s*+\{\s*+"(?:[^"\\]++|\\.)*+"[\s,]*+([^\s,{}"]++)[\s,]++([^\s,{}"]++)[\s,]*+\}', re.DOTALL
)


def read_nfg(text: str, limits: Limits) -> Contents:
    tokens = Tokens(text, "nfg")
    players = len(tokens.header(1, limits))
    if players != 2:
        raise InvalidInput(
            f"the .nfg header names {counted(players, 'player')}; only two players are supported"
        )
    tokens.take("{", "'{' before the strategies")
    (rows, row_labels), (columns, column_labels) = (_actions(tokens, limits) for _ in range(2))
    tokens.take("}", "'}' after the two players' strategies")
    if not rows or not columns:
        raise InvalidInput(f"the .nfg header gives player {2 if rows else 1} no strategies")
    limits.check_shape(rows, columns)
    tokens.skip_comment()
    payoffs = (
        _outcome_payoffs(tokens, rows * columns, limits)
        if tokens.accept("{")
        else read_numbers(text.replace(",", " "), tokens.at, 2 * rows * columns, "payoff", limits)
    )
    # A pair for each cell, with the row changing fastest.
    a, b = payoffs.rearranged(lambda flat: flat.reshape(columns, rows, 2).T).unstacked()
    return Contents([Matrix(a, row_labels, column_labels), Matrix(b)], "an .nfg file")


def _actions(tokens: Tokens, limits: Limits) -> tuple[int, list[str] | None]:
    if tokens.peek() == "{":
        labels = tokens.strings("strategy name", limits)
        return len(labels), labels
    return int(tokens.take("[0-9]{1,18}", "a number of strategies")), None


def _outcome_payoffs(tokens: Tokens, cells: int, limits: Limits) -> Numbers:
    texts = ["0", "0"]  # outcome 0 pays nothing
    while match := _OUTCOME.match(tokens.text, tokens.at):
        pulse()
        texts += match.groups()
        tokens.at = match.end()
        limits.check_entries(len(texts))
    outcomes = len(texts) // 2 - 1
    tokens.take("}", f'outcome {outcomes + 1} as {{ "name" payoff, payoff }}, or the closing brace')
    pairs = from_texts(texts, lambda i: f"payoff {i % 2 + 1} of outcome {i // 2}", limits)
    chosen = read_numbers(tokens.text, tokens.at, cells, "outcome number", limits).floats
    wrong = np.flatnonzero((chosen != np.rint(chosen)) | (chosen < 0) | (chosen > outcomes))
    if len(wrong):
        raise InvalidInput(
            f"cell {wrong[0] + 1} of the .nfg uses outcome {chosen[wrong[0]]:g}; "
            f"the file lists {counted(outcomes, 'outcome')}"
        )
    return pairs.rearranged(lambda flat: flat.reshape(-1, 2)[chosen.astype(np.int64)])
