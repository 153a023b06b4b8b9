"""The ratio test and the pivot, for variables that are polynomials in a tiny ε.

`series` has a row for each variable and a column for each power, so rows compare in order. Its last
column is a random perturbation, which breaks the ties that are left.
"""

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, inline

NONE_FALLS = -1
_LEAST_RATE = 1e-9  # a smaller pivot is rounding error
_TIE = 1e-8  # of two numbers' size: a smaller difference between them is rounding error
_NOISE = 1e-12


@inline
def _comes_sooner(one: Floats, rate: float, other: Floats, other_rate: float, stop: int) -> int:
    """1 if the first reaches zero before the other, -1 if after it, and 0 if they tie."""
    for power in range(stop):
        ours, theirs = one[power] / rate, other[power] / other_rate
        if abs(ours - theirs) > _TIE * (abs(ours) + abs(theirs)):
            return 1 if ours < theirs else -1
    return 0


@entry(MATRIX, INTS, FLOATS, INTS, numba.int64)
def blocking_place(series: Floats, basic: Ints, rates: Floats, partners: Ints, last: int) -> int:
    """The place of the basic variable that falls to zero first. Only those with partners are
    bounded, and `last`, which ends the path and so wins a tie."""
    chosen, powers = NONE_FALLS, series.shape[1] - 1
    for place in range(len(basic)):
        variable, rate = basic[place], rates[place]
        if rate <= _LEAST_RATE or (partners[variable] < 0 and variable != last):
            continue
        if chosen == NONE_FALLS:
            chosen = place
            continue
        rival = basic[chosen]
        stop = powers if last in (variable, rival) else powers + 1
        order = _comes_sooner(series[variable], rate, series[rival], rates[chosen], stop)
        if order > 0 or (order == 0 and variable == last):
            chosen = place
    return chosen


@entry(MATRIX, INTS, FLOATS, numba.int64, numba.int64)
def step_along(series: Floats, basic: Ints, rates: Floats, place: int, entering: int) -> None:
    """Raise `entering` until the variable at `place` is zero. What cancels becomes exactly zero."""
    step = series[entering]
    for power in range(len(step)):
        step[power] = series[basic[place], power] / rates[place]
    for at in range(len(basic)):
        if abs(rates[at]) > _NOISE:
            own = series[basic[at]]
            for power in range(len(step)):
                change = rates[at] * step[power]
                left = own[power] - change
                own[power] = left if abs(left) > _TIE * abs(change) + _NOISE else 0.0
