"""From an equilibrium to one in which no strategy is weakly dominated.

The first is kept if trembles for it can be found. Otherwise follow Lemke's path from a fully mixed
prior. Along it each player best-responds to play that still has some of the prior, so its end is
perfect (van den Elzen and Talman, 1991). A scan of the pure equilibria comes first in a large game,
where it is far quicker; in a small one the fast path has made it.
"""

import contextlib
from collections.abc import Iterator
from functools import partial

import numpy as np
from gmpy2 import mpz

from solvers.bimatrix.algorithms.lemke import MOST_ACTIONS, Lemke
from solvers.bimatrix.candidate import PairCandidate, pure_candidate
from solvers.bimatrix.checker import played
from solvers.bimatrix.game import SMALL_CELLS, Game, players
from solvers.bimatrix.pivoting.basis_recovery import recover_end_point
from solvers.bimatrix.proof.certificate import candidate_at, proof_cost
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.bimatrix.trembles import trembles_for
from solvers.core.candidate import Candidate
from solvers.core.exact_profile import weights_of
from solvers.core.profile import Profile
from solvers.core.rationals import Weights
from solvers.engine.background.channel import BackgroundTask, Channel, Message
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.refinement import Effort, OutOfEffort
from solvers.engine.search import seeded
from solvers.kernels.measuring.undominated import new_scan, next_undominated
from solvers.kernels.pivoting.path import ENDED, UNLIMITED
from solvers.kernels.vectors.meter import QUANTUM_NS

Pair = tuple[Weights, Weights]
_NAME = "refine"
_EFFORT_FOR_SMALL_NS = 3 * 10**9
_LEAST_NS = 900_000  # which scans an auction of a hundred bids, and starts no thread
_READING_NS = 4  # for each cell, which any first answer has cost
_THREAD_NS, _PROCESS_NS = 10**6, 10**9
_MOST_CELLS_AT_ONCE = 200  # with no more, the whole of it takes a few milliseconds
_FLOAT_TRIES = 3
_PIVOT_NS = 5000  # for the call
_NO_SHARE = 1e-11


def start_refining(game: Game, first: Profile, seed: int, effort_ns: float) -> "Refine":
    assert first.exact
    pair = weights_of(first.exact)
    effort_ns += _READING_NS * game.size + proof_cost(len(played(pair[0])))
    effort_ns = max(effort_ns, _EFFORT_FOR_SMALL_NS if game.size <= SMALL_CELLS else _LEAST_NS)
    return Refine(game, pair, first.found_by, seed, effort_ns)


class Refine(BackgroundSearch):
    def __init__(self, game: Game, first: Pair, found_by: str, seed: int, effort_ns: float) -> None:
        super().__init__(game)
        self._refine, self._effort_ns = partial(_refine, game, first, found_by, seed), effort_ns
        is_pure = all(len(played(mix)) == 1 for mix in first)
        self._cell = 0 if is_pure else -1  # where the scan goes on
        self._scan = new_scan(*game.shape)

    def task(self) -> BackgroundTask:
        return partial(self._refine, self._effort_ns)

    def work(self) -> list[Candidate]:
        if self._cell >= 0 and self._effort_ns > 0:
            return self._scan_some()
        if self._game.size <= _MOST_CELLS_AT_ONCE:
            self.exhausted, messages = True, list[Message]()
            self.task()(Channel(messages.append, UNLIMITED))
            return [message.content for message in messages if message.kind == "candidate"]
        if self._effort_ns < (_THREAD_NS if self.fits_a_thread() else _PROCESS_NS):
            self.exhausted = True
            return []
        return super().work()

    def _scan_some(self) -> list[Candidate]:
        game, try_ns = self._game, 100 + self._game.size // 8
        tries = 1 + int(min(self._effort_ns, QUANTUM_NS) // try_ns)
        row, column = (payoffs.scaled for payoffs in players(game))
        self._cell, is_found = next_undominated(row, column, self._cell, tries, self._scan)
        if not is_found:
            self._effort_ns -= tries * try_ns if self._cell >= 0 else 0
            return []
        cell, self._cell = self._cell, -1
        return [pure_candidate(game.shape, cell // game.shape[1], cell % game.shape[1], exact=True)]


def _refine(
    game: Game, first: Pair, found_by: str, seed: int, effort_ns: float, channel: Channel
) -> None:
    effort = Effort(effort_ns, channel)
    with contextlib.suppress(OutOfEffort):
        for pair in _equilibria(game, first, seed, effort):
            if trembles := trembles_for(game, *pair, effort.spend):
                channel.offer(Candidate(pair, found_by if pair is first else _NAME, trembles))
                return


def _equilibria(game: Game, first: Pair, seed: int, effort: Effort) -> Iterator[Pair]:
    yield first
    if sum(game.shape) > MOST_ACTIONS:
        return
    even = [mpz(1)] * game.shape[0], [mpz(1)] * game.shape[1]
    for trial in range(_FLOAT_TRIES):
        rng = seeded(seed, 5, trial)
        x, y = ([*map(mpz, rng.integers(1000, 1100 + 900 * trial, n).tolist())] for n in game.shape)
        yield from _end_of_path(game, (x, y), Precision.FLOAT, effort)
    yield from _end_of_path(game, even, Precision.EXACT, effort)


def _end_of_path(game: Game, prior: Pair, precision: Precision, effort: Effort) -> Iterator[Pair]:
    """Where the prior's share first runs out. With ties the path can go on from there, through
    equilibria that need not be perfect."""
    effort.spend(10 * sum(game.shape) ** 2)
    path = Lemke(game, prior, precision)
    while not path.exhausted:
        candidates = path.advance(1)
        effort.spend(_PIVOT_NS + path.last_cost)
        if candidates and (path.path["status"] == ENDED or path.path["z0"] < _NO_SHARE):
            yield from _proved(game, candidates[0], effort)


def _proved(game: Game, candidate: PairCandidate, effort: Effort) -> Iterator[Pair]:
    (x, y), _, bases = candidate
    if not (isinstance(x, list) and isinstance(y, list)):
        bases = bases or recover_end_point(game, np.asarray(x), np.asarray(y), _NAME).evidence
        assert bases
        effort.spend(proof_cost(len(bases[0].support)))
        if not (solved := candidate_at(game, bases, _NAME)):
            return
        x, y = solved.strategies
    if measure_exactly(game, x, y, _NAME).certified:
        yield x, y
