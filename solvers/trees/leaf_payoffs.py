"""What each leaf of a tree pays each player: exactly, and as floats from 0 to 1."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.core.literals import float_value
from solvers.core.number_array import Numbers
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.trees.nodes import Nodes

_LEAST_RANGE = 1e-2  # of the payoffs' size; with less, floats would lose two digits of ε
_CHUNK_ROWS = 4096


class LeafPayoffs:
    """Every array is indexed by leaf, and then by player."""

    def __init__(self, exact: np.ndarray) -> None:
        self.exact = exact

    @lazy
    def bounds(self) -> list[tuple[mpq, mpq]]:
        """Each player's least payoff, and the range of them, or 1 if there is none."""
        lows = _in_chunks(self.exact, lambda part: part.min(0), np.vstack).min(0)
        highs = _in_chunks(self.exact, lambda part: part.max(0), np.vstack).max(0)
        return [(low, high - low or mpq(1)) for low, high in zip(lows, highs, strict=True)]

    @lazy
    def scaled(self) -> Floats:
        return self._scaled_exactly()

    @property
    def units(self) -> list[tuple[mpq, mpq]]:
        """The bounds that `scaled` is in terms of, which may be rounded."""
        return self.bounds

    @lazy
    def is_constant_sum(self) -> bool:
        spans = [span for _, span in self.units]
        if np.ptp(self.scaled @ [float(span / max(spans)) for span in spans]) > 1e-9:
            return False
        total = self.exact[0].sum()
        return bool(_in_chunks(self.exact, lambda part: part.sum(1) == total, np.hstack).all())

    def _scaled_exactly(self) -> Floats:
        lows, spans = (np.array(own, object) for own in zip(*self.bounds, strict=True))
        return _in_chunks(self.exact, lambda part: ((part - lows) / spans).astype(float), np.vstack)


class SummedLeafPayoffs(LeafPayoffs):
    """The sums of the payoffs along each path, since any node may have some. The rationals are
    slow, so they are worked out only when needed."""

    def __init__(self, nodes: Nodes, outcomes: Ints, payoffs: Numbers) -> None:
        self._nodes, self._outcomes, self._payoffs = nodes, outcomes, payoffs
        self._inner = np.flatnonzero((outcomes > 0) & (nodes.counts > 0))

    @lazy
    def exact(self) -> np.ndarray:
        table, nodes = self._payoffs.exact_array(), self._nodes
        own = table[self._outcomes[nodes.leaves]]
        if not len(self._inner):
            return own
        above = nodes.exactly_to_leaves(np.add, self._inner, table[self._outcomes[self._inner]])
        return _in_chunks(np.stack([own, above], 1), lambda part: part.sum(1), np.vstack)

    @lazy
    def _rounded(self) -> tuple[Floats, list[tuple[mpq, mpq]]] | None:
        """`scaled` and `units` from floats alone. None if that would lose too many digits."""
        table, nodes = self._payoffs.floats, self._nodes
        if not (np.abs(table) < 1e300).all():
            return None
        if len(self._inner):
            floats = nodes.along_paths(np.add, table[self._outcomes])[nodes.leaves]
        else:
            floats = table[self._outcomes[nodes.leaves]]
        lows, ranges = floats.min(0), np.ptp(floats, axis=0)
        if not (ranges > np.maximum(_LEAST_RANGE * np.abs(table).max(0), 1e-280)).all():
            return None
        units = zip(*([*map(float_value, own.tolist())] for own in (lows, ranges)), strict=True)
        return (floats - lows) / ranges, [*units]

    @lazy
    def scaled(self) -> Floats:
        return self._rounded[0] if self._rounded else self._scaled_exactly()

    @property
    def units(self) -> list[tuple[mpq, mpq]]:
        return self._rounded[1] if self._rounded else self.bounds


def _in_chunks(rows: np.ndarray, work: Callable[[Any], Any], join: Callable[[Any], Any]) -> Any:
    """Arithmetic on rationals is slow, so this checks for cancellation between chunks."""
    parts = []
    for start in range(0, len(rows), _CHUNK_ROWS):
        check_cancelled()
        parts.append(work(rows[start : start + _CHUNK_ROWS]))
    return join(parts)
