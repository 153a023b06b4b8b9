"""The minimax linear program, for constant-sum games."""

import numpy as np

from solvers.crossover import end_point_near
from solvers.errors import InvalidInput
from solvers.forked import Channel, ForkedSearch
from solvers.game import Game
from solvers.highs import (
    INFINITY,
    LARGEST_LIMIT,
    OPTIMAL,
    add_rows,
    new_model,
    span_shares,
    unit_payoffs,
)
from solvers.search import Options

# Files of normalised payoffs are constant-sum only up to their last digit.
_ROUNDING = 1e-12


class LpOptions(Options):
    """This algorithm has no options."""

    def check(self, game: Game) -> None:
        row_share, column_share = span_shares(game)
        sums = row_share * unit_payoffs(game._row) + column_share * unit_payoffs(game._column).T
        tolerance = _ROUNDING + game._row.scaling_error + game._column.scaling_error
        different = np.argwhere(np.abs(sums - sums[0, 0]) > tolerance)
        if len(different):
            row, column = different[0] + 1
            raise InvalidInput(
                f"lp needs a constant-sum game, but A + B in row {row} column {column} "
                "differs from A + B in row 1 column 1"
            )


class Minimax(ForkedSearch):
    def __init__(self, game: Game, options: LpOptions, seed: int, exact: bool) -> None:
        super().__init__()
        self._game = game

    def explore(self, channel: Channel) -> None:
        rows, columns = self._game.shape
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
        add_rows(model, -INFINITY, 0, (y, 1 + unit_payoffs(self._game._row)), (columns, -1.0))
        add_rows(model, 1, 1, (y, 1.0))
        model.cbSimplexInterrupt += lambda e: channel.count(e.data_out.simplex_iteration_count)
        model.run()
        channel.count(model.getInfo().simplex_iteration_count)
        if model.getModelStatus() == OPTIMAL:
            solution = model.getSolution()
            mixes = -np.array(solution.row_dual[:rows]), np.array(solution.col_value[:columns])
            channel.offer(end_point_near(self._game, *mixes, "lp"))

    def conclude(self, result: None) -> None:
        self.exhausted = self.floats_failed = True  # or the run would have ended by now
