"""A basis of sparse equations in floats. HiGHS factors it, and each pivot adds an eta vector."""

import highspy
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.highs import sparse_model

_MOST_ETAS = 48
_STATUSES = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], object)


class Singular(Exception):
    pass


class SparseBasis:
    """The variables are the columns, and then a slack for each row."""

    def __init__(
        self, entries: tuple[Ints, Ints, Floats], right: Floats, columns: int, basic: Ints
    ) -> None:
        order = np.argsort(entries[1], kind="stable")
        self._rows, self._entries = entries[0][order], entries[2][order]
        self._starts = np.searchsorted(entries[1][order], np.arange(columns + 1))
        self._right, self._columns, self.basic = right, columns, basic
        bounds = np.zeros(len(right)), np.ones(len(right)), np.zeros(columns), np.ones(columns)
        self._model = sparse_model(entries, *bounds, np.zeros(columns))
        self._etas = np.empty((_MOST_ETAS, len(right)))
        self._mixing = np.zeros((_MOST_ETAS, _MOST_ETAS))
        self._places = np.empty(_MOST_ETAS, np.int64)
        self._factor()

    def rates(self, variable: int) -> Floats:
        """How fast each basic variable falls as this one rises."""
        column = np.zeros(len(self.basic))
        if variable < self._columns:
            own = slice(self._starts[variable], self._starts[variable + 1])
            column[self._rows[own]] = self._entries[own]
        else:
            column[variable - self._columns] = 1
        return self.solved(column)

    def solved(self, right: Floats) -> Floats:
        """The basic variables for this right side, in the order of `basic`."""
        rates, count = self._solve(right), self._count
        shares = self._mixing[:count, :count] @ rates[self._places[:count]]
        return rates - shares @ self._etas[:count]

    def pivot(self, variable: int, place: int, rates: Floats) -> int:
        """Returns the variable that leaves. The order of `basic` and `values` may change."""
        leaving, step = int(self.basic[place]), max(self.values[place], 0) / rates[place]
        self.values -= step * rates
        self.values[place], self.basic[place], count = step, variable, self._count
        if count == _MOST_ETAS:
            self._factor()
            return leaving
        # `_mixing` is triangular, and lets `rates` apply all the eta vectors in one product.
        earlier = self._etas[:count, place] @ self._mixing[:count, :count]
        self._mixing[count, :count] = -earlier / rates[place]
        self._mixing[count, count] = 1 / rates[place]
        self._etas[count], self._places[count] = rates, place
        self._etas[count, place] -= 1
        self._count += 1
        return leaving

    def _factor(self) -> None:
        is_basic = np.zeros(self._columns + len(self.basic), np.int64)
        is_basic[self.basic] = 1
        basis, statuses = highspy.HighsBasis(), _STATUSES[is_basic].tolist()
        basis.col_status, basis.row_status = statuses[: self._columns], statuses[self._columns :]
        basis.alien = False
        self._model.setBasis(basis)
        status, order = self._model.getBasicVariables()
        order = np.where(order < 0, self._columns - 1 - order, order)
        if status != highspy.HighsStatus.kOk or not is_basic[order].all():
            raise Singular
        self.basic, self._count = order.astype(np.int64), 0
        self.values = self._solve(self._right)

    def _solve(self, right: Floats) -> Floats:
        return self._model.getBasisSolve(right)[1]
