"""Local search on best-response vertices (Gatti, Patrini, Rocco and Sandholm, 2012, Algorithm 2).

It pivots to a neighbouring vertex whenever that lowers ε, and restarts at a local minimum.
`best_reply_lp.py` gives a vertex's ε, and bounds that rule out most of its neighbours.

Invariant: one strategy is at a vertex of its polytope, the other is the reply of least ε to it,
and between restarts that ε only falls.
"""

import contextlib
from collections import deque
from functools import partial
from typing import Literal

import numpy as np
from pydantic import Field

from solvers.bimatrix.algorithms.ls_v.best_reply_lp import BestReplyLp
from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.basis_recovery import recover_end_point
from solvers.bimatrix.pivoting.polytopes import basis_of, move_to, point_of
from solvers.core.candidate import Candidate
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.search import Options, seeded
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.pivoting.basis import enter_floats, list_neighbours
from solvers.kernels.pivoting.vertex import NOWHERE, SIZE, new_vertex
from solvers.linalg.highs import unit_payoffs

_SOLVED = 1e-9
_PROGRESS = 1e-12
_TABU_RETRIES = 20


class LsvOptions(Options):
    heuristic: Literal["BI", "FI", "FIR"] = Field(
        "FI",
        description="Best improvement; first improvement, in order of the dual bound; or first "
        "improvement in random order.",
    )
    cutoff: int = Field(10_000, ge=1, description="Moves before a restart.")
    max_n: int | None = Field(
        None, ge=1, description="Neighbours evaluated at one vertex before a restart. Default: all."
    )
    tabu: int = Field(
        1000, ge=0, le=10**6, description="Recent starting vertices not to use again. FIR has none."
    )
    kick: int = Field(
        4,
        ge=0,
        le=10**6,
        description="Restart up to this many random pivots from the best recent local minimum. "
        "With 0, restart from the origin, as the paper does.",
    )


class _OutOfSteps(Exception):
    pass


class VertexDescent(BackgroundSearch):
    def __init__(self, game: Game, options: LsvOptions, seed: int, precision: Precision) -> None:
        super().__init__(game)
        self._options, self._seed = options, seed

    def task(self) -> BackgroundTask:
        return partial(_walk, self._game, self._options, self._seed)


def _walk(game: Game, options: LsvOptions, seed: int, channel: Channel) -> None:
    with contextlib.suppress(_OutOfSteps):
        _Walker(game, options, seed, channel).run()


class _Walker:
    """A step is one LP."""

    def __init__(self, game: Game, options: LsvOptions, seed: int, channel: Channel) -> None:
        self._game, self._options, self._channel = game, options, channel
        self._walks_rows = game.shape[0] <= game.shape[1]
        own, other = players(game) if self._walks_rows else players(game)[::-1]
        self._vertex = new_vertex(other.scaled, other.actions)
        self._lp = BestReplyLp(unit_payoffs(own), unit_payoffs(other).T)
        self._rng = seeded(seed)
        self._tabu: deque[int] = deque(maxlen=0 if options.heuristic == "FIR" else options.tabu)
        self._steps, self._best = 0, np.inf

    def run(self) -> None:
        origin = Basis([], [])
        incumbent, incumbent_value, misses = origin, np.inf, 0
        while True:
            self._start_near(incumbent)
            value = self._descend()
            misses += 1
            if self._options.kick and value < incumbent_value - _PROGRESS:
                incumbent, incumbent_value, misses = basis_of(self._vertex), value, 0
            elif misses > self._vertex.variables:
                incumbent, incumbent_value = origin, np.inf

    def _start_near(self, incumbent: Basis) -> None:
        v = self._vertex
        for _ in range(_TABU_RETRIES):
            most = self._options.kick if incumbent.support else 2 * v.variables
            if not move_to(v, incumbent):
                incumbent = Basis([], [])
                continue
            for _ in range(self._rng.integers(most) + 1):
                enter_floats(v, self._rng.choice(self._edges()))
            start = hash(self._edges().tobytes())
            if v.counters[SIZE] and start not in self._tabu:
                self._tabu.append(start)
                return
        if not v.counters[SIZE]:
            enter_floats(v, self._rng.choice(self._edges()))

    def _edges(self) -> Ints:
        v = self._vertex
        is_slack = np.arange(len(v.place)) >= v.variables
        return np.flatnonzero((v.place == NOWHERE) != is_slack)

    def _descend(self) -> float:
        point = point_of(self._vertex)
        point /= point.sum()
        value = self._evaluate(point, *self._lp.terms(point))
        self._lp.keep_basis()
        for _ in range(self._options.cutoff):
            better = self._better_neighbour(value)
            if better is None or enter_floats(self._vertex, better[0]) == NOWHERE:
                break
            value = better[1]
        return value

    def _better_neighbour(self, value: float) -> tuple[int, float] | None:
        edges, heuristic = self._edges(), self._options.heuristic
        points = np.zeros((len(edges), self._vertex.variables))
        list_neighbours(self._vertex, edges, points)
        totals = points.sum(axis=1)
        edges, points = edges[totals > 0], points[totals > 0] / totals[totals > 0, None]
        payoffs, shortfalls = self._lp.terms(points)
        bounds = self._lp.lower_bounds(payoffs, shortfalls)
        better = None
        for _ in range(self._options.max_n or len(edges)):
            hopeful = np.flatnonzero(bounds < value - _PROGRESS)
            if not len(hopeful):
                break
            at = self._rng.choice(hopeful) if heuristic == "FIR" else np.argmin(bounds)
            found = self._evaluate(points[at], payoffs[at], shortfalls[at])
            if found < value - _PROGRESS:
                better, value = (edges[at], found), found
                self._lp.keep_basis()
                if heuristic != "BI":
                    break
            bounds = np.maximum(bounds, self._lp.lower_bounds(payoffs, shortfalls))
            bounds[at] = np.inf
        return better

    def _evaluate(self, point: Floats, payoffs: Floats, shortfalls: Floats) -> float:
        if self._steps >= self._channel.most_steps:
            raise _OutOfSteps
        value = self._lp.solve(payoffs, shortfalls)
        self._steps += 1
        self._channel.count(self._steps)
        if value < max(self._best, _SOLVED):
            self._best = value
            x, y = (point, self._lp.reply()) if self._walks_rows else (self._lp.reply(), point)
            self._channel.offer(Candidate((x.copy(), y.copy()), "ls-v"))
            if value < _SOLVED:
                self._channel.offer(recover_end_point(self._game, x, y, "ls-v"))
        return value
