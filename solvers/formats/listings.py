"""Plain lists of numbers: lrsnash's input, and GAMUT's simple and GameTracer outputs."""

import re

import numpy as np

from solvers.formats.contents import Contents, Matrix
from solvers.formats.words import read_numbers
from solvers.games.errors import InvalidInput, counted, quoted
from solvers.games.limits import Limits
from solvers.games.number_array import Numbers, from_texts
from solvers.interrupt import pulse

_COMMENT = re.compile(r"^[ \t]*+(#(?![A-Z/]+[!?]|N/A|DIV/0!)|//|\*).*", re.MULTILINE)
_SIZES = re.compile(r"\s*+([0-9]{1,18})\s++([0-9]{1,18})(?!\S)")
_TITLE = re.compile(r"\A(?:\s*+[^\W\d].*+)++")
_CLOSING_REMARK = re.compile(r"^[ \t]*+[^\W\d].*", re.MULTILINE | re.DOTALL)
_OUTCOME = re.compile(r"\s*+\[([0-9\s]*+)\]\s*+:\s*+\[([^\[\]]*+)\]\s*+")


def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    return _COMMENT.sub("", text) if "#" in text or "//" in text or "*" in text else text


def _sizes(text: str, start: int, limits: Limits) -> tuple[int, int, int]:
    match = _SIZES.match(text, start)
    if not match or not int(match[1]) or not int(match[2]):
        found = quoted(text[start : start + 99].strip())
        raise InvalidInput(f"expected the numbers of rows and columns first, found {found}")
    limits.check_shape(int(match[1]), int(match[2]))
    return int(match[1]), int(match[2]), match.end()


def _two_players_only(players: int) -> None:
    if players != 2:
        raise InvalidInput(f"the file has {counted(players, 'player')}; only two are supported")


def _both(stack: Numbers, kind: str) -> Contents:
    return Contents([*map(Matrix, stack.unstacked())], kind)


def read_lrs(text: str, limits: Limits) -> Contents:
    """Any title, the sizes, A and B row by row, then any remarks."""
    text = _TITLE.sub(lambda title: "\n" * title[0].count("\n"), without_comments(text))
    text = _CLOSING_REMARK.sub("", text)
    try:
        rows, columns, start = _sizes(text, 0, limits)
        payoffs = read_numbers(text, start, 2 * rows * columns, "payoff", limits)
    except InvalidInput as error:
        hint = "in lrsnash's format (set format=table if the first line is payoffs, not sizes)"
        raise error.prefixed(hint) from None
    return _both(payoffs.rearranged(lambda a: a.reshape(2, rows, columns)), "lrsnash's format")


def read_gametracer(text: str, limits: Limits) -> Contents:
    """The players, the sizes, then A and B column by column."""
    text = without_comments(text)
    players = re.match(r"\s*+([0-9]{0,9})", text)
    assert players
    _two_players_only(int(players[1] or 0))
    rows, columns, start = _sizes(text, players.end(), limits)
    payoffs = read_numbers(text, start, 2 * rows * columns, "payoff", limits)
    stack = payoffs.rearranged(lambda flat: flat.reshape(2, columns, rows).transpose(0, 2, 1))
    return _both(stack, "GameTracer's format")


def read_gamut(text: str, limits: Limits) -> Contents:
    """One line for each cell: `[row column] : [ payoff payoff ]`."""
    limits.check_entries(2 * text.count("\n"))
    lines: dict[tuple[int, ...], int] = {}
    texts: list[str] = []
    for number, line in enumerate(without_comments(text).split("\n"), 1):
        if not line.strip():
            continue
        pulse()
        match = _OUTCOME.fullmatch(line)
        if match:
            _two_players_only(len(match[1].split()))
        if not match or len(match[1]) > 40 or len(match[2].split()) != 2:
            raise InvalidInput(f"line {number} is {quoted(line)}, not [row column] : [ a b ]")
        cell = tuple(int(action) - 1 for action in match[1].split())
        if min(cell) < 0 or lines.setdefault(cell, number) != number:
            raise InvalidInput(f"line {number} repeats a cell, or does not count actions from 1")
        texts += match[2].split()
    rows, columns = (max((cell[i] for cell in lines), default=0) + 1 for i in (0, 1))
    limits.check_shape(rows, columns)
    if len(lines) < rows * columns:
        row, column = next(
            divmod(i, columns) for i in range(rows * columns) if divmod(i, columns) not in lines
        )
        raise InvalidInput(f"there is no line for row {row + 1} column {column + 1}")
    numbers = list(lines.values())
    payoffs = from_texts(texts, lambda i: f"payoff {i % 2 + 1} on line {numbers[i // 2]}", limits)
    order = np.argsort([row * columns + column for row, column in lines]).reshape(rows, columns)
    return _both(payoffs.rearranged(lambda a: a.reshape(-1, 2).T[:, order]), "GAMUT's format")
