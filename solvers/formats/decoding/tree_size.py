"""Counting a file's nodes before any is built, so that a tree past the limits costs little.

The text goes by in pieces, which are not kept. What is unclear is counted low, and left to the
readers, which check the limits again.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from solvers.core.limits import Limits
from solvers.formats.decoding.marks import Quoting, all_but, is_bracket, nesting_after
from solvers.interrupt import check_cancelled
from solvers.trees.reading.size import check_listed_depth

_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?\s*+(?:(?:```|~~~).*\s++)?(?:(EFG\s+2\s)|[{[])", re.I)
_TREE = re.compile(rb'"tree"\s*+:\s*+(?=[{[])')
_PAYOFFS = re.compile(rb'"payoffs"\s*+:\s*+\[([^][]*+)\]')
_NOT_OF_EFG = all_but(b'"{}pct')
_NOT_OF_NESTED = all_but(b'"[]{}')
_NOT_OF_LISTED = all_but(b'"[]{}hd0123456789')  # of a node's fields, only "children" leaves "hd"
_LONGEST_VALUE = 2**22
_MOST_DIGITS = 9  # of a count of children


def check_tree_size(pieces: Iterator[bytes], limits: Limits) -> None:
    """The pieces are of UTF-8. Any file but a tree passes, and may be left half read."""
    first = next(pieces, b"")
    if opening := _OPENING.match(first):
        check = _check_efg if opening[1] else _check_json
        check(_without_escapes(chain([first[opening.end() :]], pieces)), limits)


def _without_escapes(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Every quote that is left opens or closes a string."""
    held = b""
    for piece in pieces:
        check_cancelled()
        if b"\\" in (text := held + piece):
            text = text.replace(b"\\\\", b"__").replace(b'\\"', b"__")
        held = b"\\" if text.endswith(b"\\") else b""
        yield text.removesuffix(held)


def _check_efg(pieces: Iterable[bytes], limits: Limits) -> None:
    """Outside strings, each p, c or t starts a node. The strings in its braces are its actions."""
    quoting, braces, listed, nodes = Quoting(), 0, 0, 0
    listed_before, is_inner = list[np.ndarray](), list[np.ndarray]()
    for piece in pieces:
        marks = np.frombuffer(piece.translate(None, _NOT_OF_EFG), np.uint8)
        if not len(marks := marks.compress(quoting.outside(marks))):
            continue
        nesting = braces + np.cumsum(
            (marks == ord("{")).view(np.int8) - (marks == ord("}")), dtype=np.int32
        )
        strings = listed + np.cumsum((marks == ord('"')) & (nesting > 0), dtype=np.int32)
        braces, listed = int(nesting[-1]), int(strings[-1])
        if len(starts := np.flatnonzero((marks >= ord("a")) & (marks <= ord("z")))):
            listed_before.append(strings[starts])
            is_inner.append(marks[starts] != ord("t"))
            nodes += len(starts)
            players = int(listed_before[0][0])
            limits.check_players(players)
            limits.check_nodes(nodes, players)
    if nodes:
        counts = np.diff(np.concatenate(listed_before), append=listed)
        # A set that is given by its number alone has at least one action.
        check_listed_depth(np.maximum(counts, np.concatenate(is_inner)).data, limits)


def _check_json(pieces: Iterable[bytes], limits: Limits) -> None:
    """Of the trees in a batch, those that lie within one piece are too small to matter."""
    tree = None
    for piece in _ending_at_commas(pieces):
        if tree and not tree.goes_on_after(piece):
            tree = None
        if not tree and (starts := [match.end() for match in _TREE.finditer(piece)]):
            tree = _JsonTree(piece[starts[-1]] == ord("["), limits)
            if not tree.goes_on_after(piece[starts[-1] :]):
                tree = None


def _ending_at_commas(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """No field's name is then parted from its value."""
    rest = b""
    for piece in pieces:
        whole, comma, rest = (rest + piece).rpartition(b",")
        if len(rest) > _LONGEST_VALUE:
            return
        yield whole + comma
    yield rest


class _JsonTree:
    """Each object in it is a node."""

    def __init__(self, is_list: bool, limits: Limits) -> None:
        self._is_list, self._limits, self._quoting = is_list, limits, Quoting()
        self._nesting = self._nodes = self._players = 0
        self._has_children = False  # until then it may be a log that has a field called "tree"
        self._counts = [np.zeros(1, np.int32)]  # of each node's children, if it is a list

    def goes_on_after(self, piece: bytes) -> bool:
        kept = piece.translate(None, _NOT_OF_LISTED if self._is_list else _NOT_OF_NESTED)
        marks = np.frombuffer(kept + bytes(_MOST_DIGITS + 2), np.uint8)
        is_outside = self._quoting.outside(marks)
        places = np.flatnonzero(is_outside & is_bracket(marks))
        nesting = nesting_after(marks[places], self._nesting)
        if has_ended := bool((nesting <= 0).any()):
            end = int(np.argmax(nesting <= 0)) + 1
            places, nesting = places[:end], nesting[:end]
            is_outside[places[-1] :] = False
        self._nesting = int(nesting[-1]) if len(nesting) else self._nesting
        is_node = marks[places] == ord("{")
        self._nodes += int(np.count_nonzero(is_node))
        self._has_children = self._has_children or b'"children"' in piece
        if not self._players and not has_ended and (payoffs := _PAYOFFS.search(piece)):
            self._players = min(payoffs[1].count(b",") + 1, self._limits.max_players)
        if self._has_children:
            self._limits.check_nodes(self._nodes, self._players)
            self._limits.check_depth((int(nesting.max(initial=0)) - 1) // 2)
        if self._is_list:
            self._note_counts(marks, is_outside, places.compress(is_node))
            if has_ended:
                check_listed_depth(np.concatenate(self._counts)[1:].data, self._limits)
        return not has_ended

    def _note_counts(self, marks: np.ndarray, is_outside: np.ndarray, starts: np.ndarray) -> None:
        is_name = (marks[:-3] == ord("h")) & (marks[1:-2] == ord("d")) & is_outside[2:-1]
        values = 3 + np.flatnonzero(is_name & (marks[3:] - ord("0") < 10))
        counts = np.zeros(1 + len(starts), np.int32)
        counts[np.searchsorted(starts, values)] = _integers(marks, values)
        self._counts[-1][-1] |= counts[0]  # of a node that began in an earlier piece
        if len(starts):
            self._counts.append(counts[1:])


def _integers(text: np.ndarray, starts: np.ndarray) -> np.ndarray:
    values, is_unfinished = np.zeros(len(starts), np.int32), np.ones(len(starts), bool)
    for offset in range(_MOST_DIGITS):
        digits = text[starts + offset] - ord("0")
        is_unfinished &= digits < 10
        if not is_unfinished.any():
            break
        values = np.where(is_unfinished, 10 * values + digits, values)
    return values
