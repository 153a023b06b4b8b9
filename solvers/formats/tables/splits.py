"""Frames that hold both players' payoffs: in two halves, or in alternate rows or columns."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.core.errors import quoted
from solvers.core.labelled import positions
from solvers.core.names import Labels
from solvers.formats.tables.doubt import MALFORMED, MARGIN, NOTABLE, SLIGHT
from solvers.formats.tables.frame import COLUMNS, ROWS, Frame, on_axis
from solvers.formats.tables.player_names import are_players

_INTERLEAVED = ("rows", "columns")
_TWO_PARTS = (
    re.compile(r"(?P<action>.+?)[ _.:(-]+(?P<player>(?i:player ?)?[^\W_]+)\)?"),
    re.compile(r"(?P<player>(?i:player ?)?[^\W_]+)[ _.:-]+(?P<action>.+)"),
)


class Split(NamedTuple):
    layout: str
    actions: Labels
    players: tuple[str, str]
    doubt: float  # leaving the frame whole is doubted by MARGIN less this


def arrangements_of(frame: Frame, layout: str | None) -> Iterator[tuple[str, list[Frame]]]:
    """Each layout, with its one or two frames."""
    whole_doubt = 0.0
    for axis in (ROWS, COLUMNS):
        count = frame.shape[axis]
        is_square = positions(*frame.labels) and len(set(frame.labels[axis] or ())) == count
        can_split = not (count % 2 or is_square)
        splits = [*_splits(frame.labels[axis], frame.outer[axis], axis)] if can_split else []
        if not splits and not count % 2 and layout in (_INTERLEAVED[axis], "blocks"):
            splits = [Split(layout, None, ("", ""), MARGIN if axis == ROWS else MARGIN + SLIGHT)]
        for split in splits:
            whole_doubt = max(whole_doubt, MARGIN - split.doubt)
            yield split.layout, list(_halves(_merged_on(frame, 1 - axis), axis, split))
    yield "single", [with_labels_merged(frame).doubted(0 if layout else whole_doubt)]


def _halves(frame: Frame, axis: int, split: Split) -> Iterator[Frame]:
    count = frame.shape[axis]
    for at, player in enumerate(split.players):
        half = range(at * count // 2, (at + 1) * count // 2)
        part = frame.only(
            axis, half if split.layout == "blocks" else range(at, count, 2), split.actions
        )
        part = part.but(titles=(player, *frame.titles) if player else frame.titles)
        yield part.but(doubt=0, notes=()) if at else part.doubted(split.doubt)


def _splits(inner: Labels, outer: Labels, axis: int) -> Iterator[Split]:
    if inner is None:
        return
    nobody, half = ("", ""), len(inner) // 2
    if outer is None or len(set(filter(None, outer))) < 2:
        if all(inner[::2]) and not any(inner[1::2]):
            yield Split(_INTERLEAVED[axis], inner[::2], nobody, 0)
        elif all(inner[1::2]) and not any(inner[::2]):
            yield Split(_INTERLEAVED[axis], inner[1::2], nobody, 0)
        elif inner[::2] == inner[1::2] and half > 1 and len(set(inner)) == half:
            yield Split(_INTERLEAVED[axis], inner[::2], nobody, SLIGHT)  # or they are clones
        elif half > 1 and inner == inner[:2] * half and are_players(*inner[:2]):
            yield Split(_INTERLEAVED[axis], None, (inner[0], inner[1]), 0)
        if inner[:half] == inner[half:] and len(set(inner)) == half > 1:
            yield Split("blocks", inner[:half], nobody, 0)
        for actions, players in _split_names(inner) if half > 1 else ():
            splits = (split for split in _of_two_lines(actions, players, axis) if not split.doubt)
            yield from (
                split._replace(doubt=SLIGHT if players[0].isdigit() else 0) for split in splits
            )
        return
    spread = _spread(outer)
    unsure = MARGIN if axis == ROWS else SLIGHT  # two columns of names are usually a list of pairs
    for actions, players in ((inner, spread), (spread, inner)):
        yield from (
            f._replace(doubt=unsure if f.doubt else 0)
            for f in _of_two_lines(actions, players, axis)
        )


def _of_two_lines(actions: list[str], players: list[str], axis: int) -> Iterator[Split]:
    half = len(actions) // 2
    first, second = players[0], players[-1]
    doubt = 0 if are_players(first, second) else SLIGHT
    if first == second:
        return
    if players == [first, second] * half and actions[::2] == actions[1::2]:
        yield Split(_INTERLEAVED[axis], actions[::2], (first, second), doubt)
    elif players == [first] * half + [second] * half and actions[:half] == actions[half:]:
        yield Split("blocks", actions[:half], (first, second), doubt)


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


def with_labels_merged(frame: Frame) -> Frame:
    return _merged_on(_merged_on(frame, ROWS), COLUMNS)


def _merged_on(frame: Frame, axis: int) -> Frame:
    """An outer line of labels that no split used is a player's name, or part of each label."""
    inner, outer = frame.labels[axis], frame.outer[axis]
    if inner and outer and len(names := set(filter(None, outer))) > 1:
        inner = [f"{a} {b}".strip() for a, b in zip(_spread(outer), inner, strict=True)]
        frame = frame.but(labels=on_axis(frame.labels, axis, inner))
        frame = frame.doubted(MARGIN if axis == ROWS else 0)
    elif outer and names:
        name, side = names.pop(), ("row", "column")[axis]
        frame = frame.but(players=on_axis(frame.players, axis, name), titles=(*frame.titles, name))
        frame = frame.doubted(0, f"{quoted(name)} was taken as the name of the {side} player.")
    if inner and "" in inner:
        frame = frame.doubted(MALFORMED)
    elif inner and len(set(inner)) < len(inner):
        frame = frame.doubted(NOTABLE)
    return frame.but(outer=on_axis(frame.outer, axis, None))
