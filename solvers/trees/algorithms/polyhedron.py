"""A best-response polyhedron: what one player's realization plan must satisfy in an equilibrium.

The unknowns are the plan, and a value for each of the opponent's information sets and for its root.
The flow rows make the weights a realization plan. Each of the opponent's sequences then has a reply
row, which is minus its shortfall: its payoff, plus the values of the sets after it, less its own
set's value. In equilibrium no shortfall is negative, and only sequences without one are played.
"""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.sparse import CONSTANT, Row, power_of_epsilon, solve_sparse
from solvers.trees.sequences import PARENT, SequenceForm

Entries = tuple[Ints, Ints, Floats]  # rows, columns and values
_SIGNS = {1.0: mpq(1), -1.0: mpq(-1)}


class Basis(NamedTuple):
    """Masks of the basic columns, and of the rows that hold with equality."""

    columns: np.ndarray
    rows: np.ndarray
    # A nonbasic value is 0, so it matters whether 0 is the least payoff or the greatest.
    origin_at_top: bool = False


class Polyhedron:
    def __init__(self, game: SequenceForm, player: int) -> None:
        self.game, self.player = game, player
        self.own, self.theirs = game.sequences_of(player), game.sequences_of(1 - player)
        self.plan_columns, self.reply_rows = np.diff(game.roots)[[player, 1 - player]].tolist()
        self.flow_rows, self.value_columns = (
            1 + len(game.sets_of(p)) for p in (player, 1 - player)
        )
        self.rows = self.flow_rows + self.reply_rows
        self.columns = self.plan_columns + self.value_columns

    @lazy
    def structure(self) -> Entries:
        """The matrix's entries other than payoffs, which are all 1 or -1."""
        sets, own, signs = _flow(self.game, self.player)
        values, replies, their_signs = _flow(self.game, 1 - self.player)
        rows = np.append(sets, self.flow_rows + replies)
        columns = np.append(own, self.plan_columns + values)
        return rows, columns, np.append(signs, -their_signs)

    @lazy
    def entries(self) -> Entries:
        table, other = self.game.table, 1 - self.player
        counts = np.diff(table.starts[self.own.start : self.own.stop + 1])
        is_paid = table.weights[other] != 0
        rows = self.flow_rows + table.cells[other, is_paid].astype(np.int64) - self.theirs.start
        columns = np.repeat(np.arange(self.plan_columns), counts)[is_paid]
        payoffs = rows, columns, table.weights[other, is_paid]
        rows, columns, values = map(np.concatenate, zip(self.structure, payoffs, strict=True))
        return rows, columns, values

    def trembling_rows(self, basis: Basis) -> dict[int, Row]:
        """`exact_rows`, when a sequence of k moves must have a weight of at least εᵏ⁺¹. Its column
        is then the weight above that floor."""
        is_weight = np.arange(self.columns) < self.plan_columns
        equations = self.exact_rows(basis._replace(columns=basis.columns | is_weight))
        floors = [power_of_epsilon(depth + 1) for depth in self.game.depths[self.own].tolist()]
        is_basic = basis.columns.tolist()
        for row in equations.values():
            check_cancelled()
            for column in [column for column in row if 0 <= column < self.plan_columns]:
                entry = row[column] if is_basic[column] else row.pop(column)
                if total := row.pop(floors[column], 0) + entry:
                    row[floors[column]] = total
        del equations[0][floors[0]]  # the root's floor adds to its weight of 1
        return equations

    def exact_rows(self, basis: Basis) -> dict[int, Row]:
        """The payoffs are shifted but not scaled, which would change no plan."""
        game, equations = self.game, {at: Row() for at in np.flatnonzero(basis.rows).tolist()}
        rows, columns, _ = self.structure
        kept = basis.rows[rows] & basis.columns[columns]
        entries = (part[kept].tolist() for part in self.structure)
        for row, column, sign in zip(*entries, strict=True):
            equations[row][column] = _SIGNS[sign]
        rows = self.flow_rows + game.at_leaves[:, 1 - self.player] - self.theirs.start
        columns = game.at_leaves[:, self.player] - self.own.start
        kept = np.flatnonzero(basis.rows[rows] & basis.columns[columns])
        low, span = game.leaf_payoffs.bounds[1 - self.player]
        origin = low + span * basis.origin_at_top
        for leaves in np.array_split(kept, 1 + len(kept) // 1024):
            check_cancelled()
            payoffs = game.leaf_payoffs.exact[leaves, 1 - self.player] - origin
            places = rows[leaves].tolist(), columns[leaves].tolist()
            for row, column, payoff in zip(
                *places, game.exact_chances[leaves] * payoffs, strict=True
            ):
                if total := equations[row].pop(column, 0) + payoff:
                    equations[row][column] = total
        equations.setdefault(0, {0: mpq(1)})[CONSTANT] = mpq(-1)
        return equations

    def realization_plan(self, basis: Basis) -> list[mpq]:
        solution, zero = solve_sparse([*self.exact_rows(basis).values()]), mpq()
        return [solution.get(column, zero) for column in range(self.plan_columns)]


def _flow(game: SequenceForm, player: int) -> Entries:
    """Row 0 is the empty sequence. Each other is a set's moves, less the sequence before them."""
    sets, root = game.sets_of(player), game.roots[player]
    numbers, sizes = np.arange(1, len(sets) + 1), sets[:, 2] - sets[:, 1]
    rows = np.concatenate([[0], np.repeat(numbers, sizes), numbers])
    columns = np.append(np.arange(1 + sizes.sum()), sets[:, PARENT] - root)
    return rows, columns, np.append(np.ones(1 + sizes.sum()), -np.ones(len(sets)))
