"""Building a HiGHS model from dense blocks, or from sparse entries."""

from typing import Any

import highspy
import numpy as np

from solvers.core.payoffs import Payoffs
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints

INFINITY = highspy.kHighsInf
OPTIMAL = highspy.HighsModelStatus.kOptimal
ITERATION_LIMIT = highspy.HighsModelStatus.kIterationLimit
LARGEST_LIMIT = 2**31 - 1
SMALLEST_ENTRY = 1e-12  # HiGHS drops smaller ones, and cannot be told not to


def unit_payoffs(payoffs: Payoffs) -> Floats:
    """[own action, opponent's action], from 0 to 1."""
    return payoffs.scaled[:, : payoffs.actions].T - 1.0


def new_model(lower: Any, upper: Any, cost: Floats, **options: Any) -> highspy.Highs:
    model = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        model.setOptionValue(name, value)
    for callback in (model.cbSimplexInterrupt, model.cbIpmInterrupt, model.cbMipInterrupt):
        # If it raises, HiGHS ends with an error status.
        callback.subscribe(lambda _: check_cancelled())
    count = len(cost)
    model.addVars(count, np.zeros(count) + lower, np.zeros(count) + upper)
    model.changeColsCost(count, np.arange(count), cost)
    return model


def add_rows(model: highspy.Highs, lower: float, upper: float, *blocks: tuple[Any, Any]) -> None:
    """Each block is (columns, coefficients), broadcast to one line for each new row."""
    pairs = [np.broadcast_arrays(*map(np.atleast_2d, block)) for block in blocks]
    count = max(len(columns) for columns, _ in pairs)
    columns, values = (
        np.hstack([np.broadcast_to(pair[i], (count, pair[i].shape[1])) for pair in pairs])
        for i in (0, 1)
    )
    starts = np.arange(count) * columns.shape[1]
    bounds = np.full(count, lower), np.full(count, upper)
    model.addRows(count, *bounds, columns.size, starts, columns.ravel(), values.ravel())


def sparse_model(
    entries: tuple[Ints, Ints, Floats],
    row_lower: Floats,
    row_upper: Floats,
    lower: Floats,
    upper: Floats,
    cost: Floats,
    **options: Any,
) -> highspy.Highs:
    """`entries` are rows, columns and values, with no place twice."""
    model = new_model(lower, upper, cost, small_matrix_value=SMALLEST_ENTRY, **options)
    order = np.argsort(entries[0], kind="stable")
    rows, columns, values = (part[order] for part in entries)
    starts = np.searchsorted(rows, np.arange(len(row_lower)))
    model.addRows(len(row_lower), row_lower, row_upper, len(rows), starts, columns, values)
    return model
