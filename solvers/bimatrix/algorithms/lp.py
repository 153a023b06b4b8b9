"""The minimax linear program, for constant-sum games (von Neumann, 1928; Dantzig, 1951).

Invariant: the primal is the column player's problem and its dual the row player's, so one optimal
basis gives both strategies.
"""

from functools import partial

import numpy as np

from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.basis_recovery import recover_end_point
from solvers.bimatrix.structure import require_constant_sum
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.linalg.highs import INFINITY, LARGEST_LIMIT, OPTIMAL, add_rows, new_model, unit_payoffs


class LpOptions(Options):
    """This algorithm has no options."""

    def check(self, game: Game) -> None:
        require_constant_sum(game, "lp")


class Minimax(BackgroundSearch):
    def __init__(self, game: Game, options: LpOptions, seed: int, precision: Precision) -> None:
        super().__init__(game)

    def task(self) -> BackgroundTask:
        return partial(_solve_program, self._game)

    def conclude(self, result: None) -> None:
        self.exhausted = self.floats_failed = True  # or the run would have ended by now


def _solve_program(game: Game, channel: Channel) -> None:
    rows, columns = game.shape
    model = new_model(
        0,
        INFINITY,
        np.append(np.zeros(columns), 1.0),
        presolve="off",
        simplex_iteration_limit=min(channel.most_steps, LARGEST_LIMIT),
        primal_feasibility_tolerance=1e-10,
        dual_feasibility_tolerance=1e-10,
    )
    y = np.arange(columns)
    add_rows(model, -INFINITY, 0, (y, 1 + unit_payoffs(players(game).row)), (columns, -1.0))
    add_rows(model, 1, 1, (y, 1.0))
    model.cbSimplexInterrupt += lambda e: channel.count(e.data_out.simplex_iteration_count)
    model.run()
    channel.count(model.getInfo().simplex_iteration_count)
    if model.getModelStatus() == OPTIMAL:
        solution = model.getSolution()
        mixes = -np.array(solution.row_dual[:rows]), np.array(solution.col_value[:columns])
        channel.offer(recover_end_point(game, *mixes, "lp"))
