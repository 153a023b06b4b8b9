"""The best correlated equilibrium (Aumann, 1974), or coarse one (Moulin and Vial, 1978).

Invariant: `certified` means that every incentive was checked in integers, and `optimal` that exact
prices leave no cell worth more. Before that, the answer is a relaxation's, and says so.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from typing import Any, Literal

import numpy as np
from gmpy2 import mpq, mpz
from pydantic import Field

from solvers.algorithms.correlated.incentives import Incentives
from solvers.games.game import Game, players
from solvers.games.profile import as_fraction, fractions_of, reportable
from solvers.proof.simplex import Sparse, optimum
from solvers.searching.child_process import Channel, ChildProcessSearch
from solvers.searching.findings import Findings, finding
from solvers.searching.lazy_program import LazyProgram
from solvers.searching.precision import Precision
from solvers.searching.search import Options

_STEPS = 10**9  # in which a relaxation's probabilities are given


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

    def explore(self, channel: Channel) -> None:
        program = Incentives(self._game, self._options.objective, self._options.coarse)
        floats = LazyProgram(program, program.float_objective, program.broken_rows)
        floats.add(program.likely_rows())
        for z in floats.relaxations():
            channel.count(floats.iterations)
            if floats.iterations > channel.most_steps:
                return
            weights = np.rint(z * _STEPS).astype(int)
            self._tell(
                channel,
                {int(c): int(weights[c]) for c in np.flatnonzero(weights > 0)},
                False,
                False,
            )
        pivots = count(floats.iterations + 1)
        for exact, is_optimal in optimum(
            program, floats.corner(), lambda: channel.count(next(pivots))
        ):
            self._tell(channel, exact, True, is_optimal)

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
        row, column = map(mpq, payoffs)
        rounded, exact = (
            (reportable(row), reportable(column)),
            (as_fraction(row), as_fraction(column)),
        )
        self._findings = Correlation(Correlated(played, rounded, certified, optimal, exact))
        self.revision += 1

    def findings(self) -> Correlation:
        return self._findings

    def ending(self, has_equilibrium: bool) -> Literal["equilibrium"]:
        return "equilibrium"
