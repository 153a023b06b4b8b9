"""MIP Nash (Sandholm, Gilpin and Conitzer, 2005).

Invariant: a binary for each action keeps it either unplayed or a best response. With no objective,
"best response" is relaxed by a slack that the program minimises, so every incumbent is a
well-supported approximate equilibrium. With one, the slack is zero and every incumbent is exact.
"""

from typing import Any, Literal

import highspy
import numpy as np
from pydantic import Field

from solvers.games.game import Game, players
from solvers.games.profile import Profile
from solvers.games.structure import span_shares
from solvers.kernels.arrays import Floats
from solvers.proof.candidate import Candidate
from solvers.searching.basis_recovery import recover_end_point
from solvers.searching.child_process import Channel, ChildProcessSearch
from solvers.searching.findings import Optimality
from solvers.searching.highs import (
    INFINITY,
    LARGEST_LIMIT,
    OPTIMAL,
    add_rows,
    new_model,
    unit_payoffs,
)
from solvers.searching.precision import Precision
from solvers.searching.search import Options

_NO_SLACK = 1e-8
_AS_GOOD = 1e-6


class MipNashOptions(Options):
    objective: Literal["none", "welfare", "row_payoff", "column_payoff"] = Field(
        "none", description="What to maximise. The job's `optimal` says if it was proved best."
    )

    @property
    def can_race(self) -> bool:
        return self.objective == "none"

    def first_findings(self) -> Optimality:
        return Optimality(None if self.objective == "none" else False)


class MipNash(ChildProcessSearch):
    def __init__(
        self, game: Game, options: MipNashOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__()
        self._game, self._seed = game, seed
        self.stops_at_first = options.objective == "none"
        self._weights = _objective_weights(game, options.objective)
        self._best_value, self._bound = -np.inf, np.inf

    def explore(self, channel: Channel) -> float | None:
        """Returns the optimum of the objective, if HiGHS proved one."""
        model = self._model(channel.most_steps)
        model.cbMipInterrupt += lambda event: channel.count(event.data_out.mip_node_count)
        model.cbMipImprovingSolution += lambda e: channel.offer(self._read(e.data_out.mip_solution))
        model.run()
        info = model.getInfo()
        channel.count(max(info.mip_node_count, 0))
        if model.getModelStatus() != OPTIMAL:
            return None
        channel.offer(self._read(model.getSolution().col_value))
        return -info.mip_dual_bound

    def _model(self, most_nodes: int) -> Any:
        """Columns: both strategies, their binaries, both values, and the slack."""
        m, n = self._game.shape
        x, y, count = np.arange(m), np.arange(m, m + n), m + n
        slack = 2 * count + 2
        cost, upper = np.zeros(slack + 1), np.ones(slack + 1)
        cost[2 * count :], upper[slack] = (*-self._weights, 1), self.stops_at_first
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
        sides = (
            (players(self._game).row, x, y, slack - 2),
            (players(self._game).column, y, x, slack - 1),
        )
        for payoffs, own, other, value in sides:
            unit, unplayed = unit_payoffs(payoffs), own[:, None] + count
            worst_shortfall = (unit.max(axis=0) - unit).max(axis=1, keepdims=True)
            shortfall = (value, 1.0), (other, -unit)
            add_rows(model, 1, 1, (own, 1.0))
            add_rows(model, 0, INFINITY, *shortfall)
            add_rows(model, -INFINITY, 0, *shortfall, (unplayed, -worst_shortfall), (slack, -1.0))
            add_rows(model, -INFINITY, 1, (own[:, None], 1.0), (unplayed, 1.0))
        return model

    def _read(self, solution: Any) -> Candidate:
        (m, n), values = self._game.shape, np.maximum(solution, 0.0)
        x, y = values[:m], values[m : m + n]
        if values[-1] > _NO_SLACK:
            return Candidate(x, y, "mip-nash")
        return recover_end_point(self._game, x, y, "mip-nash")

    def prefers(self, equilibrium: Profile) -> bool:
        x, y, game = np.array(equilibrium.x), np.array(equilibrium.y), self._game
        value = self._weights @ (
            x @ unit_payoffs(players(game).row) @ y,
            y @ unit_payoffs(players(game).column) @ x,
        )
        better, self._best_value = value > self._best_value, max(value, self._best_value)
        return bool(better)

    def conclude(self, result: float | None) -> None:
        self._bound = np.inf if result is None else result
        self.exhausted, self.floats_failed = True, self._best_value == -np.inf

    def findings(self) -> Optimality:
        proved = bool(self._best_value >= self._bound - _AS_GOOD)
        return Optimality(None if self.stops_at_first else proved)


def _objective_weights(game: Game, objective: str) -> Floats:
    """Of the two scaled payoffs. Welfare is their sum in the game's own units."""
    if objective == "welfare":
        return span_shares(game)
    return np.array([objective == "row_payoff", objective == "column_payoff"], np.float64)
