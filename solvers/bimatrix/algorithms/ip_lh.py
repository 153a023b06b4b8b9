"""Lemke-Howson on ever less perturbed games (Gatti et al., 2012, Algorithm 3).

A random perturbation tends to shorten paths. Each round halves it, until the bases at the end of a
path solve the real game too.

Invariant: no payoff is moved by more than δ, so each path ends with ε ≤ 2δ in the real game.
"""

import math

import numpy as np
from gmpy2 import mpq
from pydantic import Field

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.exact_vertex import ExactVertex
from solvers.bimatrix.pivoting.polytopes import AnyVertex, basis_of, end_point_at, path_candidates
from solvers.bimatrix.proof.certificate import candidate_at
from solvers.core.payoffs import Payoffs
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search, seeded
from solvers.kernels.arrays import Floats, new_record, pad_columns
from solvers.kernels.pivoting.path import (
    ENDED,
    OPEN,
    PATH_FIELDS,
    UNLIMITED,
    begin,
    follow,
    follow_floats,
)
from solvers.kernels.pivoting.vertex import new_vertex

_NOISE_STEPS = 2**20
_FLOAT_HALVINGS = 45  # floats cannot hold a smaller perturbation


class IpLhOptions(Options):
    delta: float = Field(0.125, gt=0, le=0.5, description="The first perturbation, δ.")
    min_delta: float = Field(0, ge=0, description="Stop before a δ smaller than this.")


class PerturbedLemkeHowson(Search):
    saved = ("round", "p", "q", "path")

    def __init__(self, game: Game, options: IpLhOptions, seed: int, precision: Precision) -> None:
        super().__init__()
        exact = precision == Precision.EXACT
        self._game, self._options, self._seed, self._exact = game, options, seed, exact
        self._follow = follow if exact else follow_floats
        self.movable = not exact
        self.path = new_record(PATH_FIELDS)
        self.round = 0

    @property
    def round(self) -> int:
        return self._round

    @round.setter
    def round(self, number: int) -> None:
        self._round, self._delta = number, mpq(self._options.delta) / 2**number
        rng, game = seeded(self._seed, number), self._game
        self.p, self.q = (self._perturbed(payoffs, rng) for payoffs in players(game)[::-1])
        begin(self.path, int(rng.integers(sum(game.shape))), game.shape[0])
        self.meter["best"] = math.inf

    def _perturbed(self, payoffs: Payoffs, rng: np.random.Generator) -> AnyVertex:
        noise = rng.integers(-_NOISE_STEPS, _NOISE_STEPS, payoffs.numbers.shape)
        step = self._delta / _NOISE_STEPS
        if not self._exact:
            scaled: Floats = payoffs.scaled[:, : payoffs.actions] + float(step) * noise
            return new_vertex(pad_columns(scaled), payoffs.actions)
        span = payoffs.span or mpq(1)

        def row(action: int) -> list[mpq]:
            pairs = zip(payoffs.against(action), noise[action].tolist(), strict=True)
            return [payoff - payoffs.low + span * (1 + step * shift) for payoff, shift in pairs]

        return ExactVertex(row, payoffs.opponent_actions, [1] * payoffs.actions, span)

    def work(self) -> list[PairCandidate]:
        best = self.meter["best"]
        self._follow(self.p, self.q, self.path, self.meter, UNLIMITED)
        ended = self.path["status"] == ENDED
        # An equilibrium of the perturbed game is only an approximation of the real one.
        candidates = path_candidates(
            self.p, self.q, False, ended or self.meter["best"] < best, "ip-lh"
        )
        if ended:
            candidates += self._unperturbed_end()
        if self.path["status"] != OPEN:
            self._next_round()
        return candidates

    def _unperturbed_end(self) -> list[PairCandidate]:
        """Once δ is small enough, the same bases solve the real game."""
        x_basis, y_basis = basis_of(self.p), basis_of(self.q)
        if not self._exact:
            return end_point_at(self._game, x_basis, y_basis, "ip-lh")
        found = candidate_at(self._game, (x_basis, y_basis), "ip-lh")
        return [found] if found else []

    def _next_round(self) -> None:
        if self._delta / 2 < self._options.min_delta:
            self.exhausted = True
        elif not self._exact and self._delta * 2**_FLOAT_HALVINGS < 1:
            self.exhausted = self.floats_failed = True
        else:
            self.round += 1
