"""Two ways to reach every extreme equilibrium. Either one, run to its end, is a proof.

Both find vertices of one polytope, and pair each with the vertices of the face of the other that
has all the labels it lacks (Avis, Rosenberg, Savani and von Stengel, 2010).
"""

from collections.abc import Iterator

import numpy as np

from solvers.bimatrix.algorithms.enumerate.faces import face_vertices
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.dominance import undominated
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.exact_vertex import ExactVertex
from solvers.bimatrix.pivoting.polytopes import exact_origin
from solvers.core.candidate import Candidate
from solvers.kernels.arrays import Record
from solvers.kernels.listing.branching import next_assignment
from solvers.kernels.listing.faces import whole_polytope
from solvers.kernels.vectors.meter import charge_step

Source = Iterator[PairCandidate | None]  # None marks a moment at which the turn may end

_MOST_TABLE_ENTRIES = 5 * 10**6


class _Pairing:
    """`own` is the polytope of the player with fewer actions."""

    def __init__(self, game: Game, meter: Record) -> None:
        self.owns_rows = game.shape[0] <= game.shape[1]
        self.payoffs = players(game)[::-1] if self.owns_rows else players(game)
        self._own, self._other = map(exact_origin, self.payoffs)
        self._meter = meter
        self._paired: set[frozenset[int]] = set()

    def equilibria(self, zero: set[int]) -> Source:
        """Those whose `own` strategy is on the face where the `zero` variables vanish."""
        own, other = self._own, self._other
        for at_vertex in charged_vertices(own, zero, self._meter):
            labels = frozenset(own.vanishing()) if at_vertex and any(own.values) else None
            if labels is None or labels in self._paired:
                yield None
                continue
            self._paired.add(labels)
            lacking = set(range(own.variables + own.constraints)) - labels
            needed = {
                own.constraints + i if i < own.variables else i - own.variables for i in lacking
            }
            for paired in charged_vertices(other, needed, self._meter):
                x, y = (own, other) if self.owns_rows else (other, own)
                yield Candidate((x.weights(), y.weights()), "enumerate") if paired else None


def charged_vertices(v: ExactVertex, zero: set[int], meter: Record) -> Iterator[bool]:
    pivots = v.pivots
    for at_vertex in face_vertices(v, zero):
        charge_step(meter, v.pivot_cost() * (1 + 2 * (v.pivots - pivots)))
        pivots = v.pivots
        yield at_vertex


def by_vertices(game: Game, meter: Record) -> Source:
    """Visit every vertex, exactly. A very degenerate game has few."""
    pairing = _Pairing(game, meter)
    player = 0 if pairing.owns_rows else 1
    yield from pairing.equilibria(set(range(game.shape[player])) - set(undominated(game)[player]))


def fits_branching(game: Game) -> bool:
    rows, columns = game.shape
    return (rows + columns) * (rows + 8) * (columns + 8) <= _MOST_TABLE_ENTRIES


def by_branching(game: Game, meter: Record) -> Source:
    """Rule out most faces in floats, with proofs, and search only the rest exactly."""
    pairing = _Pairing(game, meter)
    p, q = (
        whole_polytope(side.scaled, side.actions, side.scaling_error) for side in pairing.payoffs
    )
    labels, assigned = np.zeros((2, sum(game.shape)), np.int64)
    scratch, depth = np.zeros(len(labels)), 0
    while depth >= 0:
        depth, is_assigned = next_assignment(p, q, labels, assigned, scratch, depth, meter)
        yield None
        if is_assigned:
            yield from pairing.equilibria(set(np.flatnonzero(p.fixed).tolist()))
