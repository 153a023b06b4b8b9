"""One pivot in floats: choose an edge (`compute_rates`), find its end, move there (`move`)."""

from solvers.kernels.jit import inline, kernel
from solvers.kernels.pivoting.factor import refactor, refresh
from solvers.kernels.pivoting.ratio import ratio_test
from solvers.kernels.pivoting.vertex import AGE, FINGERPRINT, NOWHERE, SIZE, Vertex, variable_at
from solvers.kernels.vectors.dense import (
    add_scaled,
    clear,
    dot,
    set_scaled,
    subtract_rows,
    total_magnitude,
)
from solvers.kernels.vectors.rng import scramble

_DRIFT = 1e-12
_REFRESH_EVERY = 64


@kernel
def compute_rates(v: Vertex, entering: int) -> bool:
    """Fill `v.rate` for the edge on which `entering` rises. False if the inverse has drifted.

    An entering z sits just past the support, at rate -1, so that all four kinds of pivot are
    the same update.
    """
    k = width = v.counters[SIZE]
    clear(v.rate, 0, k + 1)
    if entering < v.variables:
        for p in range(k):
            v.scratch[p] = -v.matrix[entering, v.tight[p]]
        subtract_rows(v.rate, 0, v.inverse, v.ramp, v.scratch, k, k)
        v.support[k], v.rate[k] = entering, -1.0
        width += 1
    else:
        set_scaled(v.rate, 0, 1.0, v.inverse, v.place[entering] * v.room, k)
    clear(v.rate, v.room, v.constraints)
    subtract_rows(v.rate, v.room, v.matrix, v.support, v.rate, width, v.constraints)
    rising = v.room + entering - v.variables
    if entering >= v.variables:
        v.rate[rising] += 1.0
    # Tight constraints should not move at all, so what they do is a free residual check.
    residual = 0.0
    for p in range(k):
        residual += abs(v.rate[v.room + v.tight[p]])
        v.rate[v.room + v.tight[p]] = 0.0
    if entering >= v.variables:
        v.rate[rising] = -1.0
    return residual <= _DRIFT * k * total_magnitude(v.rate, width)


@kernel
def find_edge(v: Vertex, entering: int) -> int:
    """Returns the slot that leaves as `entering` rises, or NOWHERE if floats have failed."""
    if v.counters[AGE] >= _REFRESH_EVERY and not refresh(v):
        return NOWHERE
    if not compute_rates(v, entering):
        if not refactor(v):
            return NOWHERE
        compute_rates(v, entering)
    return ratio_test(v)


@inline
def step_length(v: Vertex, slot: int) -> float:
    return max(v.value[slot], 0.0) / v.rate[slot]


@inline
def _update_inverse(v: Vertex, slot: int, width: int) -> None:
    """The rank-one update. A constraint that becomes tight gets the row after the last."""
    k, scale = v.counters[SIZE], 1.0 / v.rate[slot]
    if slot < v.room:
        for p in range(k):
            add_scaled(v.inverse, p * v.room, -scale * v.inverse[p, slot], v.rate, 0, width)
        return
    clear(v.scratch, 0, k + 1)
    for i in range(k):
        v.scratch[i] = scale * v.matrix[v.support[i], slot - v.room]
    for p in range(k):
        factor = dot(v.inverse, p * v.room, v.scratch, k)
        add_scaled(v.inverse, p * v.room, factor, v.rate, 0, width)
    clear(v.inverse, k * v.room, v.room)
    set_scaled(v.inverse, k * v.room, -scale, v.rate, 0, width)


@inline
def _drop_row(v: Vertex, slack: int, last: int, width: int) -> None:
    p = v.place[slack]
    set_scaled(v.inverse, p * v.room, 1.0, v.inverse, last * v.room, width)
    v.tight[p] = v.tight[last]
    v.place[v.variables + v.tight[p]] = p
    v.place[slack] = NOWHERE


@inline
def _drop_column(v: Vertex, slot: int, last: int) -> None:
    leaving = v.support[slot]
    for p in range(last):
        v.inverse[p, slot] = v.inverse[p, last]
        v.inverse[p, last] = 0.0
    v.support[slot], v.value[slot] = v.support[last], v.value[last]
    v.value[last] = 0.0
    v.place[v.support[slot]] = slot
    v.place[leaving] = NOWHERE


@kernel
def move(v: Vertex, entering: int, slot: int) -> int:
    """Pivot along the edge that `compute_rates` prepared, and return the variable that left."""
    rows = v.counters[SIZE]
    width = rows + (entering < v.variables)
    leaving, step = variable_at(v, slot), step_length(v, slot)
    add_scaled(v.value, 0, -step, v.rate, 0, width)
    add_scaled(v.value, v.room, -step, v.rate, v.room, v.constraints)
    v.value[slot] = 0.0
    _update_inverse(v, slot, width)
    if slot >= v.room:
        v.tight[rows], v.place[leaving] = slot - v.room, rows
        rows += 1
    if entering < v.variables:
        v.place[entering] = width - 1
    else:
        rows -= 1
        _drop_row(v, entering, rows, width)
    if slot < v.room:
        _drop_column(v, slot, width - 1)
    v.counters[SIZE] = rows
    v.counters[AGE] += 1
    v.counters[FINGERPRINT] ^= scramble(entering + 1) ^ scramble(leaving + 1)
    return leaving


@kernel
def enter(v: Vertex, entering: int) -> int:
    """Bring a variable into the basis. Returns the one that left, or NOWHERE on failure."""
    slot = find_edge(v, entering)
    return NOWHERE if slot == NOWHERE else move(v, entering, slot)
