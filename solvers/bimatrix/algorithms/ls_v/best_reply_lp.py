"""The objective of LS-v: the least ε that the other player can reach against a fixed strategy.

This is the paper's program (5)-(10) with the fixed player's best payoff as a variable, which
leaves only two rows that depend on the strategy. One HiGHS model serves every solve.
"""

import highspy
import numpy as np

from solvers.kernels.arrays import Floats
from solvers.linalg.highs import INFINITY, OPTIMAL, add_rows, new_model


class BestReplyLp:
    def __init__(self, own: Floats, other: Floats) -> None:
        """Both matrices are [fixed player's action, reply], scaled to [0, 1]."""
        self._own, self._other = own, other
        self._actions, self._replies = own.shape
        replies = np.arange(self._replies)
        self._model = new_model(
            0,
            INFINITY,
            np.append(np.zeros(self._replies + 1), 1.0),
            presolve="off",
            simplex_scale_strategy=0,
            simplex_dual_edge_weight_strategy=1,
            primal_feasibility_tolerance=1e-9,
            dual_feasibility_tolerance=1e-9,
        )
        add_rows(self._model, -INFINITY, 0, (replies, own), (self._replies, -1.0))
        add_rows(self._model, 1, 1, (replies, 1.0))
        add_rows(self._model, -INFINITY, 0, (self._replies, 1.0), (self._replies + 1, -1.0))
        add_rows(self._model, -INFINITY, 0, (self._replies + 1, -1.0))
        self._warm_start: highspy.HighsBasis | None = None

    def terms(self, strategies: Floats) -> tuple[Floats, Floats]:
        """For each strategy and reply: the fixed player's payoff, and the reply's shortfall."""
        expected = strategies @ self._other
        return strategies @ self._own, expected.max(axis=-1, keepdims=True) - expected

    def solve(self, payoffs: Floats, shortfalls: Floats) -> float:
        model, row = self._model, self._actions + 1
        for reply, (payoff, shortfall) in enumerate(
            zip(payoffs.tolist(), shortfalls.tolist(), strict=True)
        ):
            model.changeCoeff(row, reply, -payoff)
            model.changeCoeff(row + 1, reply, shortfall)
        if self._warm_start is not None:
            model.setBasis(self._warm_start)
        model.run()
        return model.getObjectiveValue() if model.getModelStatus() == OPTIMAL else np.inf

    def keep_basis(self) -> None:
        """Start later solves from this one: they are its neighbours."""
        self._warm_start = self._model.getBasis()

    def reply(self) -> Floats:
        return np.maximum(self._model.getSolution().col_value[: self._replies], 0.0)

    def lower_bounds(self, payoffs: Floats, shortfalls: Floats) -> Floats:
        """What the last solve's duals, which are feasible for any strategy, say about others."""
        duals = np.maximum(-np.array(self._model.getSolution().row_dual), 0.0)
        deviations, other_share = duals[: self._actions], duals[-1]
        own_share = deviations.sum()
        gains = deviations @ self._own - own_share * payoffs + other_share * shortfalls
        return gains.min(axis=-1) / max(own_share + other_share, 1.0)
