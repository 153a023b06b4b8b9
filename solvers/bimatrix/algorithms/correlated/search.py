"""The best correlated equilibrium (Aumann, 1974), or coarse one (Moulin and Vial, 1978).

It is a distribution over cells such that no player gains by ignoring the action advised. Those
constraints, in `incentives.py`, are linear, so it is the optimum of a `LazyProgram`.

Invariant: `certified` means that every constraint was checked in integers, and `optimal` that exact
duals prove it best. In a constant-sum game the minimax strategies are those duals.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, ClassVar, Literal

import numpy as np
from gmpy2 import mpq, mpz
from pydantic import Field

from solvers.bimatrix.algorithms.auto.first_equilibrium import equilibrium_while
from solvers.bimatrix.algorithms.correlated.incentives import Incentives, place_of
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.structure import is_constant_sum
from solvers.core.any_game import AnyGame
from solvers.core.literals import nearest_float
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import as_fraction, fractions_of, reportable
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.findings import Findings, finding
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.linalg.lazy_program import LazyProgram, proved_improvements
from solvers.linalg.program import Sparse, value_at

_STEPS = 10**9  # in which a relaxation's probabilities are given
_NASH_TURNS, _MOST_NASH_CELLS = 60, 2500
_COUNTED = {"welfare": slice(None), "row_payoff": slice(1), "column_payoff": slice(1, 2)}


@dataclass(frozen=True)
class Correlated:
    """A correlated equilibrium. `cells` has each player's action and then the exact probability,
    for each cell that is played, and `probabilities` has those as floats. `certified` says that it
    was proved an equilibrium, and `optimal` that it was proved best for the objective."""

    cells: list[tuple[Any, ...]] = field(repr=False)  # Python prints no long integer
    payoffs: tuple[float, ...]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, ...] = field(repr=False)
    probabilities: list[float] | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        vars(self)["probabilities"] = [float(share) for *_, share in self.cells]


@dataclass(frozen=True)
class Correlation(Findings):
    correlated: Correlated | None = finding("Only from `correlated`, whose `best` is null.")


class CorrelatedOptions(Options):
    objective: Literal["welfare", "row_payoff", "column_payoff"] = Field(
        "welfare", description="What to make best."
    )
    coarse: bool = Field(False, description="The players commit before they hear their advice.")
    can_race: ClassVar[bool] = False


class Correlate(BackgroundSearch):
    most_cells_on_thread = 128 * 128  # each cell is a column of the program

    def __init__(
        self, game: AnyGame, options: CorrelatedOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__(game)
        self._options, self._seed, self._findings = options, seed, Correlation()

    def task(self) -> BackgroundTask:
        return partial(_correlate, self._game, self._options, self._seed)

    def on_message(self, message: tuple[Sparse, list[mpq], bool, bool]) -> None:
        z, payoffs, certified, optimal = message
        shares, shape = fractions_of([*map(mpz, z.values())]), self._game.shape
        actions = (map(int, np.unravel_index(cell, shape)) for cell in z)
        played = sorted((*own, share) for own, share in zip(actions, shares, strict=True))
        rounded, exact = tuple(map(reportable, payoffs)), tuple(map(as_fraction, payoffs))
        self._findings = Correlation(Correlated(played, rounded, certified, optimal, exact))
        value = (-1 if self._game.minimize else 1) * sum(payoffs[_COUNTED[self._options.objective]])
        # Advice that is not certified violates fewer constraints with each step.
        self.merit = optimal, certified, nearest_float(value) if certified else self.steps

    def findings(self) -> Correlation:
        return self._findings

    def ending(self, has_equilibrium: bool) -> Literal["equilibrium"]:
        return "equilibrium"


def _correlate(game: Game, options: CorrelatedOptions, seed: int, channel: Channel) -> None:
    all_are_optimal = is_constant_sum(game)
    best = _nash_play(game, seed, channel, all_are_optimal)
    if all_are_optimal:
        channel.send("message", (best, _payoffs(players(game), best), True, True))
    else:
        improve(players(game), options, best, channel)


def improve(
    sides: Sequence[Payoffs], options: CorrelatedOptions, best: Sparse, channel: Channel
) -> None:
    """From a correlated equilibrium, if one is known, to the best."""

    def report(z: Sparse, certified: bool, optimal: bool = False) -> None:
        channel.send("message", (z, _payoffs(sides, z), certified, optimal))

    if best:
        report(best, certified=True)
    program = Incentives(sides, options.objective, options.coarse)
    floats, counted = LazyProgram(program, program.float_objective, program.violated_rows), 0
    floats.add(program.likely_rows())
    for z in floats.relaxations(program.all_rows()):
        if not channel.step(floats.iterations - counted):
            return
        counted, weights = floats.iterations, np.rint(z * _STEPS).astype(int).tolist()
        if not best:
            report({cell: w for cell, w in enumerate(weights) if w > 0}, certified=False)
    known = value_at(program, best) if best else None
    for better in proved_improvements(program, floats, known, channel.step):
        report(best := better, certified=True)
    report(best, certified=True, optimal=True)


def _nash_play(game: Game, seed: int, channel: Channel, is_needed: bool) -> Sparse:
    """A Nash equilibrium is a correlated one, and something to show until there is a better."""
    turns = count()
    found = equilibrium_while(
        game, seed, lambda: channel.step() and (is_needed or next(turns) < _NASH_TURNS)
    )
    x, y = ({at: w for at, w in enumerate(mix) if w} for mix in found or ((), ()))
    if len(x) * len(y) > _MOST_NASH_CELLS and not is_needed:
        return {}
    return {i * game.shape[1] + j: x[i] * y[j] for i in x for j in y}


def _payoffs(sides: Sequence[Payoffs], z: Sparse) -> list[mpq]:
    shape, payoffs = tuple(side.actions for side in sides), []
    for player, side in enumerate(sides):
        (table, unit), places = side.integers, (place_of(cell, shape, player) for cell in z)
        total = sum(
            w * table[own][others] for (own, others), w in zip(places, z.values(), strict=True)
        )
        payoffs.append(mpq(side.sign * total, unit * sum(z.values()) or 1))
    return payoffs
