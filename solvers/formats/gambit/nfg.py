"""Gambit's .nfg format, in its payoff form and its outcome form."""

import math
import re

import numpy as np

from solvers.core.errors import InvalidInput, counted
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers, from_texts
from solvers.formats.contents import Contents, Matrix, n_player_contents
from solvers.formats.decoding.words import read_numbers
from solvers.formats.gambit.header import STRING, Tokens, labels_as_given
from solvers.formats.gambit.listings import from_listed_payoffs
from solvers.formats.options import ReadOptions
from solvers.interrupt import check_cancelled

_OUTCOME = re.compile(rf'\s*+\{{\s*+{STRING}([^{{}}"]*+)\}}', re.DOTALL)


def read_nfg(text: str, limits: Limits, options: ReadOptions) -> Contents:
    tokens = Tokens(text, "nfg")
    players = tokens.header(1, limits)
    if len(players) < 2:
        raise InvalidInput(
            f"the .nfg header names {counted(len(players), 'player')}; a game needs two"
        )
    limits.check_players(len(players))
    tokens.take("{", "'{' before the strategies")
    shape, written = zip(*(_actions(tokens, limits) for _ in players), strict=True)
    tokens.take("}", f"'}}' after the {len(players)} players' strategies")
    if 0 in shape:
        raise InvalidInput(f"the .nfg header gives player {shape.index(0) + 1} no strategies")
    limits.check_size(shape)
    labels = labels_as_given(written, tokens.comment())
    cells = math.prod(shape)
    flat = (
        _outcome_payoffs(tokens, cells, len(players), limits)
        if tokens.accept("{")
        else read_numbers(text.replace(",", " "), tokens.at, len(players) * cells, "payoff", limits)
    )
    payoffs = from_listed_payoffs(flat, shape, is_by_player=False)
    if len(players) > 2:
        return n_player_contents(payoffs, "an .nfg file", limits, options, players, labels)
    a, b = payoffs.unstacked()
    return Contents([Matrix(a, labels[0], labels[1]), Matrix(b)], "an .nfg file")


def _actions(tokens: Tokens, limits: Limits) -> tuple[int, list[str] | None]:
    if tokens.peek() == "{":
        labels = tokens.strings("strategy name", limits)
        return len(labels), labels
    return int(tokens.take("[0-9]{1,18}", "a number of strategies")), None


def _outcome_payoffs(tokens: Tokens, cells: int, width: int, limits: Limits) -> Numbers:
    texts = ["0"] * width  # outcome 0 pays nothing
    while (match := _OUTCOME.match(tokens.text, tokens.at)) and len(
        own := match[1].replace(",", " ").split()
    ) == width:
        check_cancelled()
        texts += own
        tokens.at = match.end()
        limits.check_entries(len(texts))
    outcomes = len(texts) // width - 1
    tokens.take(
        "}", f'outcome {outcomes + 1} as {{ "name" and {width} payoffs }}, or the closing brace'
    )
    payoffs = from_texts(texts, lambda i: f"payoff {i % width + 1} of outcome {i // width}", limits)
    chosen = read_numbers(tokens.text, tokens.at, cells, "outcome number", limits).floats
    wrong = np.flatnonzero((chosen != np.rint(chosen)) | (chosen < 0) | (chosen > outcomes))
    if len(wrong):
        raise InvalidInput(
            f"cell {wrong[0] + 1} of the .nfg uses outcome {chosen[wrong[0]]:g}; "
            f"the file lists {counted(outcomes, 'outcome')}"
        )
    return payoffs.rearranged(lambda flat: flat.reshape(-1, width)[chosen.astype(np.int64)])
