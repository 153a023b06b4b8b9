"""Many equilibria quickly, with no claim to find them all."""

import numpy as np

from solvers.bimatrix.algorithms.anneal import Anneal, AnnealOptions
from solvers.bimatrix.algorithms.enumerate.exhaustive import Source
from solvers.bimatrix.candidate import Basis, PairCandidate, pure_candidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.polytopes import float_origins, move_to, path_candidates
from solvers.bimatrix.proof.certificate import candidate_at
from solvers.engine.precision import Precision
from solvers.engine.search import seeded
from solvers.kernels.arrays import Record, new_record
from solvers.kernels.measuring.pure import next_pure
from solvers.kernels.pivoting.path import ENDED, OPEN, PATH_FIELDS, begin, follow_floats
from solvers.kernels.vectors.meter import charge_step

_FIRST_CUTOFF = 64
_PATH_OVERHEAD_NS, _EXACT_POINT_NS = 60_000, 400_000


def pure_equilibria(game: Game, meter: Record) -> Source:
    """All of them: floats miss none, and the driver rejects any that only floats accept."""
    (row, column), best_rows, cell = players(game), np.zeros(game.shape[1], np.int64), -1
    while (cell := next_pure(row.scaled, column.scaled, best_rows, cell + 1)) >= 0:
        charge_step(meter, _EXACT_POINT_NS)
        yield pure_candidate(game.shape, *divmod(cell, game.shape[1]), exact=True)


class Heuristics:
    def __init__(self, game: Game, seed: int, meter: Record) -> None:
        self._game, self._seed, self._meter = game, seed, meter
        self._starts = [Basis([], [])]  # P's bases; at an equilibrium, Q's is the complementary one
        self._seen: set[tuple[frozenset[int], ...]] = set()

    def by_paths(self) -> Source:
        """Every label dropped at any known equilibrium leads to another, or to the origin."""
        game, meter, rows = self._game, self._meter, self._game.shape[0]
        (p, q), path = float_origins(game), new_record(PATH_FIELDS)
        labels = seeded(self._seed).permutation(sum(game.shape)).tolist()
        cutoff, unfinished = _FIRST_CUTOFF, True
        while unfinished:
            unfinished = False
            for start, label in ((start, label) for start in self._starts for label in labels):
                meter["work_left"] -= _PATH_OVERHEAD_NS
                if not (move_to(p, start) and move_to(q, Basis(start.tight, start.support))):
                    continue
                begin(path, label, rows)
                path["in_q"] = (
                    label in start.support if label < rows else label - rows not in start.tight
                )
                while path["status"] == OPEN and path["length"] < cutoff:
                    best = meter["best"]
                    follow_floats(p, q, path, meter, cutoff)
                    found = path_candidates(
                        p, q, path["status"] == ENDED, meter["best"] < best, "lh"
                    )
                    yield self._worth_offering(found[0]) if found else None
                unfinished |= path["status"] == OPEN
            cutoff *= 4

    def by_walking(self) -> Source:
        """The walk starts afresh after each equilibrium, and reaches some that no path does."""
        meter, walk = self._meter, Anneal(self._game, AnnealOptions(), self._seed, Precision.FLOAT)
        while True:
            before = walk.steps
            found = walk.advance(int(meter["step_limit"] - meter["steps"]))
            meter["steps"] += walk.steps - before
            meter["work_left"] -= walk.last_cost + _PATH_OVERHEAD_NS
            yield self._worth_offering(found[0]) if found else None

    def _worth_offering(self, candidate: PairCandidate) -> PairCandidate | None:
        if candidate.evidence is None:
            return None if self._seen else candidate
        x_basis, y_basis = candidate.evidence
        key = tuple(map(frozenset, x_basis))
        # Only complementary bases are sure to be an extreme equilibrium.
        if key in self._seen or key[::-1] != tuple(map(frozenset, y_basis)):
            return None
        self._seen.add(key)
        self._starts.append(x_basis)
        self._meter["work_left"] -= _EXACT_POINT_NS
        return candidate_at(self._game, (x_basis, y_basis), candidate.found_by)
