"""A matrix with the names of its actions, and lining up two that list them in different orders."""

import unicodedata
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.names import Labels
from solvers.core.number_array import Numbers

LONGEST_LABEL = 1000


class Numbering(list[str]):
    """A DataFrame's default 0, 1, 2…. It serves to align B with A, and is not kept as labels."""


def named(labels: Labels) -> Labels:
    return None if isinstance(labels, Numbering) else labels


class Labelled(NamedTuple):
    numbers: Numbers
    rows: Labels = None
    columns: Labels = None

    def transposed(self) -> "Labelled":
        numbers = self.numbers.rearranged(lambda array: np.ascontiguousarray(array.T))
        return Labelled(numbers, self.columns, self.rows)

    def with_columns(self, order: list[int]) -> "Labelled":
        numbers = self.numbers.rearranged(lambda array: array.take(order, axis=1))
        return Labelled(numbers, self.rows, self.columns and [self.columns[j] for j in order])


def folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold()


def positions(wanted: Sequence[str] | None, given: Sequence[str] | None) -> list[int] | None:
    """Where each wanted label is among those given, if both name the same actions."""
    if wanted is None or given is None or len(wanted) != len(given):
        return None
    for key in (str, folded):
        if [*map(key, wanted)] == [*map(key, given)]:
            return list(range(len(given)))
        places = {key(label): at for at, label in enumerate(given)}
        if len(places) == len(given) and places.keys() == set(map(key, wanted)):
            return [places[key(label)] for label in wanted]
    return None


def aligned(a: Labelled, b: Labelled, *, renaming: bool) -> tuple[Labelled, list[str]]:
    """B with A's order of actions, and notes of what that took. With `renaming`, labels that have
    nothing in common with A's are taken as other names for the same actions."""
    notes = []
    if (
        positions(a.rows, b.columns)
        and positions(a.columns, b.rows)
        and not positions(a.rows, b.rows)
    ):
        b = b.transposed()
        notes.append("B's labels show that it was transposed, so it was turned to match A.")
    for side in ("column", "row"):
        ours, theirs = a.columns, b.columns
        order = positions(ours, theirs)
        if order and order != sorted(order):
            b = b.with_columns(order)._replace(columns=ours)
            notes.append(f"B's {side}s were put in A's order, by their labels.")
        elif ours and theirs and named(ours) and named(theirs) and not order:
            if len(ours) != len(theirs):
                break
            if not (renaming and set(ours).isdisjoint(theirs)):
                raise _mismatch(side, ours, theirs)
            notes.append(f"B's {side}s have other labels than A's, and were matched by position.")
        a, b = (Labelled(m.numbers.rearranged(np.transpose), m.columns, m.rows) for m in (a, b))
    return b._replace(numbers=b.numbers.rearranged(np.ascontiguousarray)), notes


def _mismatch(side: str, ours: list[str], theirs: list[str]) -> InvalidInput:
    at = next(i for i, label in enumerate(ours) if folded(label) != folded(theirs[i]))
    return InvalidInput(
        f"{side} {at + 1} is {quoted(ours[at])} in A but {quoted(theirs[at])} in B; "
        "both must list the same actions"
    )


def checked_labels(side: str, labels: Any, actions: int) -> Labels:
    if labels is None:
        return None
    refusal = partial(InvalidInput, code="bad_labels", pointer=f"/{side}_labels")
    if isinstance(labels, str | bytes | dict) or not hasattr(labels, "__len__"):
        raise refusal(f"{side}_labels must be a list of strings")
    if len(labels) != actions:
        raise refusal(
            f"{side}_labels has {counted(len(labels), 'label')}; "
            f"the game has {counted(actions, side)}"
        )
    for number, label in enumerate(labels, 1):
        if not isinstance(label, str):
            raise refusal(f"{side}_labels entry {number} is {quoted(label)}, not a string")
        if len(label) > LONGEST_LABEL:
            raise refusal(
                f"{side}_labels entry {number} has {len(label)} characters; "
                f"the limit is {LONGEST_LABEL}"
            )
    return [str(label) for label in labels]
