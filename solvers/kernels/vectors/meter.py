"""A kernel's count of its steps and their cost, so that each call does a bounded amount of work."""

import numba
import numpy as np

from solvers.kernels.arrays import Record, new_record
from solvers.kernels.jit import inline

# Work is counted by a cost model, not a clock, so that a seed repeats exactly.
QUANTUM_NS = 1_500_000

_METER = np.dtype(
    [("steps", "i8"), ("step_limit", "i8"), ("work_left", "i8"), ("best", "f8")], align=True
)
METER = numba.from_dtype(_METER)


def new_meter() -> Record:
    meter = new_record(_METER)
    meter["best"] = np.inf
    return meter


@inline
def may_step(meter: Record) -> bool:
    return meter["steps"] < meter["step_limit"] and meter["work_left"] > 0


@inline
def charge_step(meter: Record, cost: int) -> None:
    meter["steps"] += 1
    meter["work_left"] -= cost
