"""The leader's best commitment, by a program for each response (Conitzer and Sandholm, 2006).

For each of the follower's actions, a linear program finds the leader's best mix among those to
which that action is a best reply. The best of these optima is the commitment.

Invariant: the response is a best reply to the commitment, checked in integers, and ties go the
leader's way. `optimal` means that exact duals, or a bound, have ruled out every other response.
In a constant-sum game the minimax strategies are those duals.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, partial
from typing import ClassVar, Literal

import numpy as np
from gmpy2 import mpq, mpz
from pydantic import Field

from solvers.bimatrix.algorithms.auto.first_equilibrium import equilibrium_while
from solvers.bimatrix.checker import is_strategy
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.exact_measures import best_replies
from solvers.bimatrix.structure import is_constant_sum
from solvers.core.literals import nearest_float
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import fractions_of, rounded_and_exact
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.findings import Findings, finding
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.lazy_program import VIOLATED, LazyProgram, proved_improvements
from solvers.linalg.program import Sparse, value_at

_ROWS_EACH_ROUND = 20


@dataclass(frozen=True)
class Stackelberg:
    """The leader's mixed `commitment` (as floats, `probabilities`) and the follower's `response`.
    `payoffs` are the row player's and the column player's, whoever leads. `certified` says that the
    response was proved a best reply, and `optimal` that no commitment pays the leader more."""

    leader: str
    commitment: list[Fraction] = field(repr=False)  # Python prints no long integer
    response: int
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, Fraction] = field(repr=False)
    probabilities: list[float] | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        vars(self)["probabilities"] = [*map(float, self.commitment)]


@dataclass(frozen=True)
class Commitment(Findings):
    stackelberg: Stackelberg | None = finding("Only from `stackelberg`, whose `best` is null.")


class StackelbergOptions(Options):
    leader: Literal["row", "column"] = Field("row", description="The player who commits first.")
    can_race: ClassVar[bool] = False


class _ResponseProgram:
    """The mixes to which one response is best. An artificial last column keeps it feasible."""

    def __init__(self, leader: Payoffs, follower: Payoffs, response: int, floor: int) -> None:
        self._table, self._response, self._actions = follower.integers[0], response, leader.actions
        self._scaled = follower.scaled[:, : follower.actions]
        self.row = cache(self._row)
        self.objective = [*(row[response] for row in leader.integers[0]), floor]
        self.float_objective = np.append(leader.scaled[response, : leader.actions], 0)

    def violated_rows(self, z: Floats) -> Iterator[tuple[int, Ints, Floats]]:
        expected, own = z[:-1] @ self._scaled, self._scaled[:, self._response]
        for rival in np.argsort(-expected)[:_ROWS_EACH_ROUND].tolist():
            if expected[rival] > expected[self._response] + VIOLATED:
                yield rival, np.arange(self._actions), own - self._scaled[:, rival]

    def _row(self, name: int) -> dict[int, int]:
        pairs = zip(self._table[self._response], self._table[name], strict=True)
        return {action: own - rival for action, (own, rival) in enumerate(pairs)}

    def negative_rows(self, z: Sparse) -> Iterator[int]:
        real = [(action, weight) for action, weight in z.items() if action < self._actions]
        expected = [sum(weight * row[action] for action, weight in real) for row in self._table]
        return (rival for rival, value in enumerate(expected) if value > expected[self._response])


class Commit(BackgroundSearch):
    def __init__(
        self, game: Game, options: StackelbergOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__(game)
        self._leader, self._seed, self._findings = options.leader, seed, Commitment()

    def task(self) -> BackgroundTask:
        return partial(_commit, self._game, self._leader, self._seed)

    def on_message(
        self, message: tuple[list[mpz], int, tuple[mpq, mpq], tuple[bool, bool]]
    ) -> None:
        weights, response, payoffs, (certified, optimal) = message
        rounded, exact = rounded_and_exact(*payoffs)
        mix = fractions_of(weights)
        found = Stackelberg(self._leader, mix, response, rounded, certified, optimal, exact)
        self._findings = Commitment(found)
        own = players(self._game).row.sign * payoffs[self._leader == "column"]
        self.merit = optimal, certified, nearest_float(own)

    def findings(self) -> Commitment:
        return self._findings

    def ending(self, has_equilibrium: bool) -> Literal["equilibrium"]:
        return "equilibrium"


def _commit(game: Game, leader: str, seed: int, channel: Channel) -> None:
    _Leader(game, leader, channel).commit(seed)


class _Leader:
    def __init__(self, game: Game, name: str, channel: Channel) -> None:
        self._game, self._channel = game, channel
        self._order = 1 if name == "row" else -1
        self._leader, self._follower = players(game)[:: self._order]

    def commit(self, seed: int) -> None:
        table, follower = self._leader.integers[0], self._follower.integers[0]
        replies = (
            (max(range(len(follower)), key=lambda j: (follower[j][i], row[j])), i)
            for i, row in enumerate(table)
        )
        response, action = max(replies, key=lambda pure: table[pure[1]][pure[0]])
        self._report({action: 1}, response, optimal=False)
        if not is_constant_sum(self._game):
            self._try_each_response(action, response)
        elif minimax := equilibrium_while(self._game, seed, self._channel.step):
            mix = minimax[:: self._order][0]
            self._report(dict(enumerate(mix)), best_replies(self._follower, mix)[0], optimal=True)

    def _try_each_response(self, action: int, response: int) -> None:
        (table, denominator), step = self._leader.integers, self._channel.step
        best, value = ({action: 1}, response), mpq(table[action][response])
        bounds, floor = [*map(max, zip(*table, strict=True))], min(map(min, table)) - 1
        for response in sorted(range(len(bounds)), key=bounds.__getitem__, reverse=True):
            if bounds[response] <= value:
                break
            if not step():
                return
            program = _ResponseProgram(self._leader, self._follower, response, floor)
            floats = LazyProgram(program, program.float_objective, program.violated_rows)
            unit = self._leader.span * denominator
            if any(floats.bound(unit) <= value for _ in floats.relaxations()):
                continue
            for z in proved_improvements(program, floats, value, step):
                best, value = (z, response), value_at(program, z)
                self._report(*best, optimal=False)
        self._report(*best, optimal=True)

    def _report(self, z: Sparse, response: int, optimal: bool) -> None:
        leading, lead_unit = self._leader.integers
        following, follow_unit = self._follower.integers
        expected = [sum(weight * row[action] for action, weight in z.items()) for row in following]
        own = sum(weight * leading[action][response] for action, weight in z.items())
        total = self._leader.sign * sum(z.values())
        payoffs = mpq(own, lead_unit * total), mpq(expected[response], follow_unit * total)
        weights = [mpz(z.get(action, 0)) for action in range(len(leading))]
        certified = is_strategy(weights) and expected[response] == max(expected)
        claims = certified, optimal and certified
        self._channel.send("message", (weights, response, payoffs[:: self._order], claims))
