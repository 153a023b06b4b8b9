"""Profiles with one support, as a rational base point plus unknowns times directions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats
from solvers.n_player.multilinear import Direction, Multilinear

Group = Sequence[int]  # actions that are to have one probability, which is an unknown
_ONE = -1  # in a row, the place of the constant


class Chart(NamedTuple):
    base: list[mpq]
    directions: list[Direction]
    places: list[int]  # for each unknown, an action whose probability it is

    def at(self, values: Iterable[mpq]) -> list[mpq]:
        flat = self.base.copy()
        for value, direction in zip(values, self.directions, strict=True):
            for place, rate in direction.items():
                flat[place] += value * rate
        return flat

    def matrix(self) -> Floats:
        columns = np.zeros((len(self.base), len(self.directions)))
        for unknown, direction in enumerate(self.directions):
            for place, rate in direction.items():
                columns[place, unknown] = rate
        return columns

    def with_fixed(self, values: Mapping[int, mpq]) -> "Chart":
        """The chart that is left when these unknowns have these values."""
        unknowns = range(len(self.places))
        left = [at for at in unknowns if at not in values]
        base = self.at(values.get(at, mpq()) for at in unknowns)
        return Chart(base, [self.directions[at] for at in left], [self.places[at] for at in left])


def chart_of(game: Multilinear, groups: list[Group]) -> Chart | None:
    """Each agent's probabilities add up to 1, which eliminates one group: the first that it
    can."""
    rows: dict[int, dict[int, mpq]] = {}  # each eliminated group's value, in terms of the others
    numbers = {at: number for number, group in enumerate(groups) for at in group}
    for part in game.parts:
        row = {_ONE: mpq(-1)}
        for at in range(part.start, part.stop):
            if (number := numbers.get(at)) is not None:
                _add(row, rows.get(number, {number: mpq(1)}), mpq(1))
        if (eliminated := min(row.keys() - {_ONE}, default=None)) is None:
            if row:
                return None
            continue
        factor = -1 / row.pop(eliminated)
        for earlier in rows.values():
            _add(earlier, row, factor * earlier.pop(eliminated, 0))
        rows[eliminated] = {number: factor * value for number, value in row.items()}
    free = [number for number in range(len(groups)) if number not in rows]
    base, directions = [mpq()] * game.count, {n: dict.fromkeys(groups[n], mpq(1)) for n in free}
    for eliminated, row in rows.items():
        for at in groups[eliminated]:
            base[at] = row.get(_ONE, mpq())
            for number in row.keys() - {_ONE}:
                directions[number][at] = row[number]
    return Chart(base, [*directions.values()], [groups[number][0] for number in free])


def _add(row: dict[int, mpq], other: dict[int, mpq], factor: mpq) -> None:
    for number, value in other.items() if factor else ():
        if total := row.pop(number, 0) + factor * value:
            row[number] = total
