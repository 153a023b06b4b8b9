"""How doubtful it is that the cells along a block's edge are labels, or that they are payoffs."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from solvers.core.labelled import positions
from solvers.formats.tables.cells import Name, is_malformed, is_text, is_value
from solvers.formats.tables.doubt import GRAVE, MALFORMED, MARGIN, NOTABLE, SLIGHT
from solvers.formats.tables.notation import Notation, approximately

_CORNER_WORD = re.compile(
    r"id|#|no\.?|index|rows?|names?|labels?|strateg(y|ies)|actions?|moves?|choices?|unnamed: 0|"
    r"(price|quantit|bid|effort|level|offer|budget|year|payoff|player)\w*(\W.*)?|"
    r"vs\.?|.*\\.*|.+ ?/ ?.+|.+ vs\.? .+",
    re.IGNORECASE | re.DOTALL,
)
_PLACE_WORD = re.compile(
    r"left|right|up|down|top|bottom|middle|cent(er|re)|low|mid|medium|high|small|large|"
    r"rock|paper|scissors",
    re.IGNORECASE,
)
_HIDES_PAYOFF = re.compile(r"(?:[,;|\t]|  )[ (]*+[-+$]?\d[\d.%)]*+$|^[-+]?[\d.]++[;|\t]")
UNORDERED, RISING, EVEN_STEPS, COUNTING = range(4)


class Edge(NamedTuple):
    """The first column or the first row of a block, and what stands around it."""

    cells: Sequence[str]
    facing: Sequence[str] | None  # the labels along the other edge
    corner: str | None  # None if the heading is a cell short, or there is none
    inside: Sequence[str]  # a sample of the payoffs
    squares: bool  # taking it as labels leaves a square


def doubt_as_labels(edge: Edge, notation: Notation) -> float:
    cells = edge.cells
    if all(isinstance(cell, Name) for cell in cells):
        return 0
    if positions(cells, edge.facing) and not is_value(edge.corner or ""):
        return 0
    payoffs = sum(bool(notation.read(cell)) for cell in cells)
    if payoffs == len(cells):
        return _doubt_of_numbers(edge)
    doubt = MALFORMED if any(cell and is_malformed(cell) for cell in cells) else 0
    if any(map(_HIDES_PAYOFF.search, (c[-200:] for c in cells))):
        doubt += MALFORMED
    if payoffs:
        return doubt + (NOTABLE if sum(map(is_text, cells)) > payoffs else GRAVE)
    return doubt + SLIGHT if any(map(is_value, cells)) else doubt


def _doubt_of_numbers(edge: Edge) -> float:
    cells, facing, corner = edge.cells, edge.facing, edge.corner
    order, is_long = order_of(cells), len(cells) > 2
    if facing is None or is_value(corner or ""):
        numbered = order == COUNTING and (is_long or edge.squares)
        is_scale = order == EVEN_STEPS and edge.squares
        stands_out = (facing is None and (numbered or is_scale)) or _stands_apart(edge, order)
        return SLIGHT if stands_out else GRAVE
    if corner is None:
        return (GRAVE, MARGIN, 0, 0)[order]
    if not any(map(is_text, facing)):
        return (GRAVE, SLIGHT if _CORNER_WORD.fullmatch(corner) else GRAVE / 2, 0, 0)[order]
    if not corner:
        return 0 if order else SLIGHT
    if _CORNER_WORD.fullmatch(corner):
        return 0 if order else NOTABLE
    could_be_axis = (order >= EVEN_STEPS and is_long) or (order and edge.squares)
    is_suspect = could_be_axis and not are_alike([corner, *facing])
    return SLIGHT if is_suspect or _stands_apart(edge, order) else GRAVE


def doubt_as_payoffs(label: str, others: Sequence[str], cells: Sequence[str]) -> float:
    """The doubt that the first row or column is payoffs, if its label may name the whole axis."""
    if not _CORNER_WORD.fullmatch(label) or any(map(_CORNER_WORD.fullmatch, others[:3])):
        return 0
    return (SLIGHT, NOTABLE, MARGIN, MARGIN)[order_of(cells)]


def order_of(cells: Sequence[str]) -> int:
    if len(cells) > 1 and any([*cells] == [*map(str, range(i, i + len(cells)))] for i in (0, 1)):
        return COUNTING
    numbers = [number for cell in cells if (number := approximately(cell)) is not None]
    steps = [round(b - a, 9) for a, b in itertools.pairwise(numbers)]
    if len(numbers) < len(cells) or not steps:
        return UNORDERED
    are_equal = len(steps) > 1 and len(set(steps)) == 1 and steps[0]
    if are_equal or (len(steps) > 3 and min(steps) > 0):
        return EVEN_STEPS
    return RISING if min(steps) > 0 else UNORDERED


def _stands_apart(edge: Edge, order: int) -> bool:
    """Rising whole numbers, beside payoffs that are not whole."""
    fractional = sum(not cell.lstrip("-").isdigit() for cell in edge.inside)
    are_whole = len(edge.cells) > 2 and all(map(str.isdigit, edge.cells))
    return bool(order and are_whole and fractional > 0.8 * len(edge.inside))


def are_alike(labels: Sequence[str]) -> bool:
    """Whether they name the members of one family: A, B, C, or s1, s2, or Low, High."""
    if len({re.sub(r"\d+|\b\w$", "", label) for label in labels}) == 1:
        return True
    return all(map(_PLACE_WORD.fullmatch, labels))
