"""The best correlated equilibrium (Aumann, 1974), or coarse one (Moulin and Vial, 1978).

Invariant: `certified` means that every incentive was checked in integers, and `optimal` that exact
prices leave no cell worth more. In a constant-sum game the minimax strategies are those prices.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from typing import Any, Literal

import numpy as np
from gmpy2 import mpq, mpz
from pydantic import Field

from solvers.algorithms.auto.first_equilibrium import equilibrium_while
from solvers.algorithms.correlated.incentives import Incentives
from solvers.games.game import Game, players
from solvers.games.profile import fractions_of, rounded_and_exact
from solvers.games.structure import is_constant_sum
from solvers.proof.program import Sparse, value_at
from solvers.searching.child_process import Channel, ChildProcessSearch
from solvers.searching.findings import Findings, finding
from solvers.searching.lazy_program import LazyProgram, proved_improvements
from solvers.searching.precision import Precision
from solvers.searching.search import Options

_STEPS = 10**9  # in which a relaxation's probabilities are given
_NASH_TURNS, _MOST_NASH_CELLS = 60, 2500


@dataclass(frozen=True)
class Correlated:
    """`cells` has the row, the column and the probability of each cell that is played."""

    cells: list[tuple[int, int, Fraction]] = field(repr=False)  # Python prints no long integer
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, Fraction] = field(repr=False)


@dataclass(frozen=True)
class Correlation(Findings):
    correlated: Correlated | None = finding("Only from `correlated`, whose `best` is null.")


class CorrelatedOptions(Options):
    objective: Literal["welfare", "row_payoff", "column_payoff"] = Field(
        "welfare", description="What to make best."
    )
    coarse: bool = Field(False, description="The players commit before they hear their advice.")

    @property
    def can_race(self) -> bool:
        return False


class Correlate(ChildProcessSearch):
    def __init__(
        self, game: Game, options: CorrelatedOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__()
        self._game, self._options, self._findings = game, options, Correlation()
        self._seed = seed

    def explore(self, channel: Channel) -> None:
        program = Incentives(self._game, self._options.objective, self._options.coarse)
        all_are_alike = is_constant_sum(self._game)
        best = self._nash_play(channel, all_are_alike)
        if best:
            self._tell(channel, best, True, all_are_alike)
        if all_are_alike:
            return
        floats, counted = LazyProgram(program, program.float_objective, program.broken_rows), 0
        floats.add(program.likely_rows())
        for z in floats.relaxations(program.all_rows()):
            if not channel.step(floats.iterations - counted):
                return
            counted, weights = floats.iterations, np.rint(z * _STEPS).astype(int).tolist()
            if not best:
                self._tell(channel, {c: w for c, w in enumerate(weights) if w > 0}, False, False)
        known = value_at(program, best) if best else None
        for better in proved_improvements(program, floats, known, channel.step):
            self._tell(channel, best := better, True, False)
        self._tell(channel, best, True, True)

    def _nash_play(self, channel: Channel, is_needed: bool) -> Sparse:
        """A Nash equilibrium is a correlated one, and something to show until there is a better."""
        turns = count()
        found = equilibrium_while(
            self._game,
            self._seed,
            lambda: channel.step() and (is_needed or next(turns) < _NASH_TURNS),
        )
        x, y = ({at: w for at, w in enumerate(mix) if w} for mix in found or ((), ()))
        if len(x) * len(y) > _MOST_NASH_CELLS and not is_needed:
            return {}
        return {i * self._game.shape[1] + j: x[i] * y[j] for i in x for j in y}

    def _tell(self, channel: Channel, z: Sparse, certified: bool, optimal: bool) -> None:
        cells, payoffs = [divmod(cell, self._game.shape[1]) for cell in z], []
        for at, side in enumerate(players(self._game)):
            table, unit = side.integers
            earned = sum(
                w * table[cell[at]][cell[1 - at]] for cell, w in zip(cells, z.values(), strict=True)
            )
            payoffs.append(str(mpq(side.sign * earned, unit * sum(z.values()) or 1)))
        channel.send(
            "news", (cells, [str(mpz(w)) for w in z.values()], payoffs, certified, optimal)
        )

    def hear(self, news: Any) -> None:
        cells, weights, payoffs, certified, optimal = news
        shares = fractions_of([*map(mpz, weights)])
        played = sorted((row, column, p) for (row, column), p in zip(cells, shares, strict=True))
        rounded, exact = rounded_and_exact(*map(mpq, payoffs))
        self._findings = Correlation(Correlated(played, rounded, certified, optimal, exact))
        self.revision += 1

    def findings(self) -> Correlation:
        return self._findings

    def ending(self, has_equilibrium: bool) -> Literal["equilibrium"]:
        return "equilibrium"
