"""Every vertex of both polytopes, matched by their labels: the way for a small game in which a good
share of the vertices are equilibria. It gives up at the first tie, which other sources handle."""

from collections import deque
from collections.abc import Iterator
from itertools import zip_longest
from operator import neg

from gmpy2 import divexact, mpz

from solvers.bimatrix.algorithms.enumerate.exhaustive import Source
from solvers.bimatrix.algorithms.enumerate.faces import FaceTooLarge
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.structure import is_symmetric
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights
from solvers.kernels.arrays import Record
from solvers.kernels.vectors.meter import charge_step

_MOST_CELLS, _MOST_BYTES = 600, 300 * 2**20  # the second for each polytope
_ZERO = mpz()
_Vertex = tuple[int, Weights]  # its key, and its strategy
Column = tuple[mpz, ...]  # tuples, since the garbage collector soon stops looking at them


def fits_both_polytopes(game: Game) -> bool:
    return game.A.size <= _MOST_CELLS


def by_both_polytopes(game: Game, meter: Record) -> Source:
    (rows, columns), (row, column) = game.shape, players(game)
    # A vertex's key has a bit for each label, rows first, at which it is not zero.
    x_labels = list(range(rows + columns))
    xs, ys = _vertices(column, x_labels), _vertices(row, x_labels[rows:] + x_labels[:rows])
    steps: Iterator[tuple[_Vertex | None, _Vertex | None]] = zip_longest(xs, ys)
    if is_symmetric(game):  # the polytopes are one, with the players' labels exchanged
        steps = (((key, x), (key >> rows | key % 2**rows << rows, x)) for key, x in xs)
    unmatched: tuple[dict[int, Weights], ...] = {}, {}
    everything = (1 << rows + columns) - 1
    for both in steps:
        charge_step(meter, 200 * game.A.size)
        for side, vertex in enumerate(both):
            if vertex and (partner := unmatched[1 - side].pop(everything ^ vertex[0], None)):
                x, y = (partner, vertex[1]) if side else (vertex[1], partner)
                yield Candidate((x, y), "enumerate")
            elif vertex:
                unmatched[side][vertex[0]] = vertex[1]
        yield None


class _Dictionary:
    """An integer tableau, by columns. Each is worked out from the parent's when it is asked for,
    and most never are."""

    __slots__ = ("_columns", "_entering", "_parent", "_row", "determinant")
    _parent: "_Dictionary"
    _row: int
    _entering: int

    def __init__(self, columns: dict[int, Column], determinant: mpz) -> None:
        self._columns, self.determinant = columns, determinant

    def pivoted(self, row: int, entering: int) -> "_Dictionary":
        child = _Dictionary({}, self.column(entering)[row])
        child._parent, child._row, child._entering = self, row, entering
        return child

    def column(self, at: int) -> Column:
        if at not in self._columns:
            parent, row = self._parent, self._row
            edge = parent.column(self._entering)
            self._columns[at] = (
                (*map(neg, edge[:row]), parent.determinant, *map(neg, edge[row + 1 :]))
                if at == self._entering
                else _eliminated(parent.column(at), edge, row, parent.determinant)
            )
        return self._columns[at]


def _origin(table: list[list[int]]) -> _Dictionary:
    least = min(map(min, table))
    # A column of zeros would leave the polytope unbounded. Other zeros are worth keeping.
    least -= any(max(column) == least for column in zip(*table, strict=True))
    columns = (tuple(mpz(entry - least) for entry in column) for column in zip(*table, strict=True))
    return _Dictionary(dict(enumerate(columns)), mpz(1))


def _most_vertices(table: list[list[int]]) -> int:
    span = max(map(max, table)) - min(map(min, table))
    minor_bits = min(len(table), len(table[0])) * span.bit_length()
    return _MOST_BYTES // (1000 + 3 * len(table) * (50 + minor_bits // 10))


def _vertices(opponent: Payoffs, labels: list[int]) -> Iterator[_Vertex]:
    """Breadth first. An edge is named by the labels along it, and is open while only one of its
    ends is known, so each ratio test finds a new vertex."""
    table, bits = opponent.integers[0], tuple(1 << label for label in labels)
    own, slacks = bits[: opponent.opponent_actions], bits[opponent.opponent_actions :]
    waiting = deque([(_origin(table), (mpz(1),) * len(table), slacks, own)])
    open_edges, vertices_left = {sum(slacks) | bit for bit in own}, _most_vertices(table)
    while waiting:
        dictionary, values, basic, nonbasic = waiting.popleft()
        key = sum(basic)
        for at, entering in enumerate(nonbasic):
            if key | entering not in open_edges:
                continue
            if (vertices_left := vertices_left - 1) < 0:
                raise FaceTooLarge
            row = _ratio_test(edge := dictionary.column(at), values)
            its_values = _eliminated(values, edge, row, dictionary.determinant)
            its_basic = (*basic[:row], entering, *basic[row + 1 :])
            its_nonbasic = (*nonbasic[:at], basic[row], *nonbasic[at + 1 :])
            waiting.append((dictionary.pivoted(row, at), its_values, its_basic, its_nonbasic))
            its_key = key ^ entering ^ basic[row]
            open_edges ^= {its_key | bit for bit in its_nonbasic}
            value_of = dict(zip(its_basic, its_values, strict=True))
            yield its_key, [value_of.get(bit, _ZERO) for bit in own]


def _ratio_test(edge: Column, values: Column) -> int:
    """The row whose value first falls to zero."""
    first, is_tied = -1, False
    for row, rate in enumerate(edge):
        if rate > 0:
            order = rate * values[first] - edge[first] * values[row] if first >= 0 else 1
            if order >= 0:
                first, is_tied = row, order == 0
    if is_tied:
        raise FaceTooLarge
    return first


def _eliminated(column: Column, edge: Column, row: int, determinant: mpz) -> Column:
    pivot, kept = edge[row], column[row]
    new = [
        divexact(entry * pivot - rate * kept, determinant)
        for entry, rate in zip(column, edge, strict=True)
    ]
    new[row] = kept
    return tuple(new)
