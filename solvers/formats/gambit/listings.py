"""Plain lists of numbers: lrsnash's input, and GAMUT's simple and GameTracer outputs."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers, from_texts
from solvers.formats.contents import Contents, Matrix, n_player_contents
from solvers.formats.decoding.words import read_numbers
from solvers.formats.options import ReadOptions
from solvers.interrupt import check_cancelled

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


def _stacked(payoffs: Numbers, kind: str, limits: Limits, options: ReadOptions) -> Contents:
    is_pair = payoffs.shape[0] == 2
    return _both(payoffs, kind) if is_pair else n_player_contents(payoffs, kind, limits, options)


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


def read_gametracer(text: str, limits: Limits, options: ReadOptions) -> Contents:
    """The players, the sizes, then each player's payoffs with the first's action changing
    fastest."""
    text = without_comments(text)
    players = re.match(r"\s*+([0-9]{0,9})", text)
    assert players
    limits.check_players(count := int(players[1] or 0))
    sizes = re.compile(r"\s++0*+([1-9][0-9]{0,17})" * count + r"(?!\S)").match(text, players.end())
    if count < 2 or not sizes:
        found = quoted(text[:99].strip())
        raise InvalidInput(
            f"expected the number of players, two or more, and each one's actions, found {found}"
        )
    limits.check_size(shape := [*map(int, sizes.groups())])
    flat = read_numbers(text, sizes.end(), count * math.prod(shape), "payoff", limits)
    payoffs = from_listed_payoffs(flat, shape, is_by_player=True)
    return _stacked(payoffs, "GameTracer's format", limits, options)


def read_gamut(text: str, limits: Limits, options: ReadOptions) -> Contents:
    """One line for each outcome: `[each player's action] : [ each player's payoff ]`."""
    limits.check_entries(2 * text.count("\n"))
    lines: dict[tuple[int, ...], int] = {}
    texts, width = list[str](), 0
    for number, line in enumerate(without_comments(text).split("\n"), 1):
        if not line.strip():
            continue
        check_cancelled()
        match = _OUTCOME.fullmatch(line)
        actions, payoffs = (match[1].split(), match[2].split()) if match else ([], [])
        width = width or max(len(actions), 2)
        if not len(actions) == len(payoffs) == width or max(map(len, actions)) > 18:
            raise InvalidInput(
                f"line {number} is {quoted(line)}, not [{width} actions] : [ {width} payoffs ]"
            )
        cell = tuple(int(action) - 1 for action in actions)
        if min(cell) < 0 or lines.setdefault(cell, number) != number:
            raise InvalidInput(f"line {number} repeats a cell, or does not count actions from 1")
        texts += payoffs
    shape = [max(own) + 1 for own in zip(*lines, strict=True)] or [1, 1]
    limits.check_size(shape)
    if len(lines) < math.prod(shape):
        absent = [at + 1 for at in next(cell for cell in np.ndindex(*shape) if cell not in lines)]
        place = "row {} column {}".format(*absent) if len(shape) == 2 else f"the actions {absent}"
        raise InvalidInput(f"there is no line for {place}")
    numbers = list(lines.values())
    flat = from_texts(
        texts, lambda i: f"payoff {i % width + 1} on line {numbers[i // width]}", limits
    )
    order = np.argsort(np.ravel_multi_index([*zip(*lines, strict=True)], shape)).reshape(shape)
    payoffs = flat.rearranged(lambda a: a.reshape(-1, width).T[:, order])
    return _stacked(payoffs, "GAMUT's format", limits, options)


def from_listed_payoffs(flat: Numbers, shape: Sequence[int], *, is_by_player: bool) -> Numbers:
    """From payoffs listed with the first player's action changing fastest: each outcome's
    together, or else each player's."""
    count = len(shape)
    if is_by_player:
        axes = (0, *range(count, 0, -1))
        return flat.rearranged(lambda a: a.reshape(count, *shape[::-1]).transpose(axes).copy())
    return flat.rearranged(lambda a: a.reshape(*shape[::-1], count).T.copy())
