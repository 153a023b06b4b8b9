"""Frames that hold both players' payoffs: in two halves, or in alternate rows or columns."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.core.errors import quoted
from solvers.core.labelled import positions
from solvers.core.names import Labels
from solvers.formats.players import are_players
from solvers.formats.tables.doubt import MARGIN, NOTABLE, SLIGHT, SPOILT
from solvers.formats.tables.frame import COLUMNS, ROWS, Frame, on_axis

_INTERLEAVED = ("rows", "columns")
_TWO_PARTS = (
    re.compile(r"(?P<action>.+?)[ _.:(-]+(?P<player>(?i:player ?)?[^\W_]+)\)?"),
    re.compile(r"(?P<player>(?i:player ?)?[^\W_]+)[ _.:-]+(?P<action>.+)"),
)


class Fold(NamedTuple):
    layout: str
    actions: Labels
    players: tuple[str, str]
    doubt: float  # if it is the only fold, no more than MARGIN less than that of not folding


def folded(frame: Frame, layout: str | None) -> Iterator[tuple[str, list[Frame]]]:
    """Each layout, with its one or two frames."""
    unfolded_doubt = 0.0
    for axis in (ROWS, COLUMNS):
        count = frame.shape[axis]
        is_square = positions(*frame.labels) and len(set(frame.labels[axis] or ())) == count
        folds = (
            []
            if count % 2 or is_square
            else list(_folds(frame.labels[axis], frame.outer[axis], axis))
        )
        if not folds and not count % 2 and layout in (_INTERLEAVED[axis], "blocks"):
            folds = [Fold(layout, None, ("", ""), MARGIN + SLIGHT * axis)]
        for fold in folds:
            unfolded_doubt = max(unfolded_doubt, MARGIN - fold.doubt)
            yield fold.layout, list(_halves(_settled(frame, 1 - axis), axis, fold))
    yield "single", [settled(frame).doubted(0 if layout else unfolded_doubt)]


def _halves(frame: Frame, axis: int, fold: Fold) -> Iterator[Frame]:
    count = frame.shape[axis]
    for at, player in enumerate(fold.players):
        half = range(at * count // 2, (at + 1) * count // 2)
        part = frame.only(
            axis, half if fold.layout == "blocks" else range(at, count, 2), fold.actions
        )
        part = part.but(titles=(player,) * bool(player) + frame.titles)
        yield part.but(doubt=0, notes=()) if at else part.doubted(fold.doubt)


def _folds(inner: Labels, outer: Labels, axis: int) -> Iterator[Fold]:
    if inner is None:
        return
    nobody, half = ("", ""), len(inner) // 2
    if outer is None or len(set(filter(None, outer))) < 2:
        if all(inner[::2]) and not any(inner[1::2]):
            yield Fold(_INTERLEAVED[axis], inner[::2], nobody, 0)
        elif all(inner[1::2]) and not any(inner[::2]):
            yield Fold(_INTERLEAVED[axis], inner[1::2], nobody, 0)
        elif inner[::2] == inner[1::2] and half > 1 and len(set(inner)) == half:
            yield Fold(_INTERLEAVED[axis], inner[::2], nobody, SLIGHT)  # or they are clones
        elif half > 1 and inner == inner[:2] * half and are_players(*inner[:2]):
            yield Fold(_INTERLEAVED[axis], None, (inner[0], inner[1]), 0)
        if inner[:half] == inner[half:] and len(set(inner)) == half > 1:
            yield Fold("blocks", inner[:half], nobody, 0)
        for actions, players in _split_names(inner) if half > 1 else ():
            folds = (fold for fold in _of_two_lines(actions, players, axis) if not fold.doubt)
            yield from (fold._replace(doubt=SLIGHT * players[0].isdigit()) for fold in folds)
        return
    spread = _spread(outer)
    unsure = MARGIN if axis == ROWS else SLIGHT  # two columns of names are usually a list of pairs
    for actions, players in ((inner, spread), (spread, inner)):
        yield from (
            f._replace(doubt=unsure * f.doubt) for f in _of_two_lines(actions, players, axis)
        )


def _of_two_lines(actions: list[str], players: list[str], axis: int) -> Iterator[Fold]:
    half = len(actions) // 2
    first, second = players[0], players[-1]
    doubt = not are_players(first, second)
    if first != second and players == [first, second] * half and actions[::2] == actions[1::2]:
        yield Fold(_INTERLEAVED[axis], actions[::2], (first, second), doubt)
    elif (
        first != second
        and players == [first] * half + [second] * half
        and actions[:half] == actions[half:]
    ):
        yield Fold("blocks", actions[:half], (first, second), doubt)


def _split_names(labels: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Such as "Left A" and "Left B"."""
    for pattern in _TWO_PARTS:
        parts = [match for label in labels if (match := pattern.fullmatch(label[:200]))]
        if len(parts) == len(labels):
            yield [part["action"] for part in parts], [part["player"] for part in parts]


def _spread(names: Sequence[str]) -> list[str]:
    """A name over merged cells stands for the blank ones after it."""
    spread: list[str] = []
    for name in names:
        spread.append(name or (spread[-1] if spread else ""))
    return spread


def settled(frame: Frame) -> Frame:
    return _settled(_settled(frame, ROWS), COLUMNS)


def _settled(frame: Frame, axis: int) -> Frame:
    """An outer line of labels that no fold used is a player's name, or part of each label."""
    inner, outer = frame.labels[axis], frame.outer[axis]
    if inner and outer and len(names := set(filter(None, outer))) > 1:
        inner = [f"{a} {b}".strip() for a, b in zip(_spread(outer), inner, strict=True)]
        frame = frame.but(labels=on_axis(frame.labels, axis, inner))
        frame = frame.doubted(MARGIN if axis == ROWS else 0)
    elif outer and names:
        name, side = names.pop(), ("row", "column")[axis]
        frame = frame.but(players=on_axis(frame.players, axis, name), titles=(*frame.titles, name))
        frame = frame.doubted(0, f"{quoted(name)} was taken as the name of the {side} player.")
    if inner:
        frame = frame.doubted(SPOILT if "" in inner else NOTABLE * (len(set(inner)) < len(inner)))
    return frame.but(outer=on_axis(frame.outer, axis, None))
