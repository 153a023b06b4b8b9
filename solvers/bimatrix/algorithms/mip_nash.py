"""MIP Nash (Sandholm, Gilpin and Conitzer, 2005).

Invariant: a binary for each action keeps it either unplayed or a best response. With no objective,
"best response" is relaxed by a slack that the program minimises, so every incumbent is a
well-supported approximate equilibrium. With one, the slack is zero and every incumbent is exact.
HiGHS works in floats, so `optimal` rests on the list of extreme equilibria, which has a best one.
"""

from functools import partial
from operator import itemgetter
from typing import Literal

import highspy
import numpy as np
from gmpy2 import mpq
from numpy.typing import ArrayLike
from pydantic import Field

from solvers.bimatrix.algorithms.enumerate.catalogue import ORDERS
from solvers.bimatrix.algorithms.enumerate.whole_list import listed_while
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players, utilities_of
from solvers.bimatrix.pivoting.basis_recovery import recover_end_point
from solvers.bimatrix.proof.certificate import certify
from solvers.bimatrix.structure import is_constant_sum, span_shares
from solvers.core.candidate import Candidate
from solvers.core.exact_profile import payoffs_of, weights_of
from solvers.core.literals import nearest_float
from solvers.core.profile import Profile
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.findings import Optimality
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.kernels.arrays import Floats
from solvers.linalg.highs import INFINITY, LARGEST_LIMIT, OPTIMAL, add_rows, new_model, unit_payoffs

_NO_SLACK = 1e-8
_NAME = "mip-nash"


class MipNashOptions(Options):
    objective: Literal["none", "welfare", "row_payoff", "column_payoff"] = Field(
        "none", description="What to maximise. The job's `optimal` says if it was proved best."
    )

    @property
    def can_race(self) -> bool:
        return self.objective == "none"

    def first_findings(self) -> Optimality:
        return Optimality(None if self.objective == "none" else False)


class MipNash(BackgroundSearch):
    most_cells_on_thread = 30 * 30  # on more, HiGHS can spend seconds at the root

    def __init__(
        self, game: Game, options: MipNashOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__(game)
        self._objective, self._seed = options.objective, seed
        self.stops_at_first = options.objective == "none"
        self._best: tuple[bool, mpq] | None = None  # whether it is certified, and its value
        self._optimum: mpq | None = None

    def task(self) -> BackgroundTask:
        return partial(_search, self._game, self._objective, self._seed)

    def prefers(self, equilibrium: Profile) -> bool:
        merit = equilibrium.certified, _value(self._game, self._objective, equilibrium)
        if is_better := self._best is None or merit > self._best:
            self._best, self.merit = merit, (merit[0], nearest_float(merit[1]))
        return is_better

    def conclude(self, result: mpq | None) -> None:
        self._optimum, self.exhausted, self.floats_failed = result, True, self._best is None
        if self.findings().optimal:
            self.merit += (True,)

    def findings(self) -> Optimality:
        is_proved = self._best == (True, self._optimum)
        return Optimality(None if self.stops_at_first else is_proved)

    def remark(self) -> str | None:
        if not self.exhausted or self.findings().optimal is not False or self._best is None:
            return None
        return (
            "A search in floats found no better equilibrium, but the game has too many faces to "
            "confirm that exactly."
        )


def _value(game: Game, objective: str, equilibrium: Profile) -> mpq:
    payoffs = payoffs_of(equilibrium.exact) if equilibrium.exact else map(mpq, equilibrium.payoffs)
    return players(game).row.sign * ORDERS[objective](*payoffs)


def _search(game: Game, objective: str, seed: int, channel: Channel) -> mpq | None:
    """Returns the greatest value of any equilibrium, if that is proved."""
    end = _Program(game, objective, seed).run(channel)
    if objective == "none":
        return None
    found = certify(game, *end.evidence, _NAME) if end and end.evidence else None
    known, value = [found] if found and found.certified else [], partial(_value, game, objective)
    is_proved = bool(known) and (
        is_constant_sum(game) or value(known[0]) == _best_cell(game, objective)
    )
    if not is_proved:
        listed = listed_while(game, seed, channel.step)
        known, is_proved = known + (listed.equilibria or []), bool(listed.complete)
    if not ((best := max(known, key=value, default=None)) and best.exact):
        return None
    channel.offer(Candidate(weights_of(best.exact), best.found_by))
    return value(best) if is_proved else None


def _best_cell(game: Game, objective: str) -> mpq:
    a, b = utilities_of(game)
    rows = ((m.rearranged(itemgetter(at)).exact() for m in (a, b)) for at in range(game.shape[0]))
    return max(max(map(ORDERS[objective], *row)) for row in rows)


class _Program:
    def __init__(self, game: Game, objective: str, seed: int) -> None:
        self._game, self._seed, self._has_slack = game, seed, objective == "none"
        self._weights = _objective_weights(game, objective)

    def run(self, channel: Channel) -> PairCandidate | None:
        """Offer each incumbent, and return the last if HiGHS closed its search."""
        model = self._model(channel.most_steps)
        model.cbMipInterrupt += lambda event: channel.count(event.data_out.mip_node_count)
        model.cbMipImprovingSolution += lambda e: channel.offer(self._read(e.data_out.mip_solution))
        model.run()
        channel.count(max(model.getInfo().mip_node_count, 0))
        if model.getModelStatus() != OPTIMAL:
            return None
        channel.offer(end := self._read(model.getSolution().col_value))
        return end

    def _model(self, most_nodes: int) -> highspy.Highs:
        """Columns: both strategies, their binaries, both values, and the slack."""
        m, n = self._game.shape
        x, y, count = np.arange(m), np.arange(m, m + n), m + n
        slack = 2 * count + 2
        cost, upper = np.zeros(slack + 1), np.ones(slack + 1)
        cost[2 * count :], upper[slack] = (*-self._weights, 1), self._has_slack
        model = new_model(
            0,
            upper,
            cost,
            random_seed=self._seed % LARGEST_LIMIT,
            mip_max_nodes=min(most_nodes, LARGEST_LIMIT),
            mip_rel_gap=0.0,
            mip_abs_gap=_NO_SLACK / 10,
            mip_feasibility_tolerance=_NO_SLACK / 10,
        )
        binary = np.full(count, highspy.HighsVarType.kInteger)
        model.changeColsIntegrality(count, np.arange(count, 2 * count), binary)
        row, column = players(self._game)
        for payoffs, own, other, value in ((row, x, y, slack - 2), (column, y, x, slack - 1)):
            unit, unplayed = unit_payoffs(payoffs), own[:, None] + count
            worst_shortfall = (unit.max(axis=0) - unit).max(axis=1, keepdims=True)
            shortfall = (value, 1.0), (other, -unit)
            add_rows(model, 1, 1, (own, 1.0))
            add_rows(model, 0, INFINITY, *shortfall)
            add_rows(model, -INFINITY, 0, *shortfall, (unplayed, -worst_shortfall), (slack, -1.0))
            add_rows(model, -INFINITY, 1, (own[:, None], 1.0), (unplayed, 1.0))
        return model

    def _read(self, solution: ArrayLike) -> PairCandidate:
        (m, n), values = self._game.shape, np.maximum(solution, 0.0)
        x, y = values[:m], values[m : m + n]
        if values[-1] > _NO_SLACK:
            return Candidate((x, y), _NAME)
        return recover_end_point(self._game, x, y, _NAME)


def _objective_weights(game: Game, objective: str) -> Floats:
    """Of the two scaled payoffs. Welfare is their sum in the game's own units."""
    if objective == "welfare":
        return span_shares(game)
    return np.array([objective == "row_payoff", objective == "column_payoff"], np.float64)
