"""Rebuilding a float vertex from its basis, to resume it or to shed rounding error."""

from solvers.kernels.arrays import Ints
from solvers.kernels.jit import inline, kernel
from solvers.kernels.pivoting.vertex import AGE, FINGERPRINT, NOWHERE, SIZE, Vertex
from solvers.kernels.simd import lowest_bit
from solvers.kernels.vectors.dense import add_scaled, clear, invert, set_scaled, subtract_rows
from solvers.kernels.vectors.rng import scramble

_INFEASIBLE = -1e-7


@inline
def _recompute_slacks(v: Vertex) -> None:
    set_scaled(v.value, v.room, 1.0, v.limit, 0, v.constraints)
    subtract_rows(v.value, v.room, v.matrix, v.support, v.value, v.counters[SIZE], v.constraints)


@kernel
def refresh(v: Vertex) -> bool:
    """One step of iterative refinement on the values. False if the vertex is infeasible."""
    k = v.counters[SIZE]
    _recompute_slacks(v)
    for p in range(k):
        v.scratch[p] = -v.value[v.room + v.tight[p]]
    subtract_rows(v.value, 0, v.inverse, v.ramp, v.scratch, k, k)
    _recompute_slacks(v)
    for p in range(k):
        v.value[v.room + v.tight[p]] = 0.0
    v.counters[AGE] = 0
    feasible = True
    for slot in range(v.room + v.constraints):
        feasible &= v.value[slot] > _INFEASIBLE
    return feasible


@kernel
def solve_values(v: Vertex) -> bool:
    """Compute the values from the inverse. False if the vertex is infeasible."""
    k = v.counters[SIZE]
    clear(v.value, 0, v.room)
    for p in range(k):
        add_scaled(v.value, 0, v.limit[v.tight[p]], v.inverse, p * v.room, k)
    return refresh(v)


@kernel
def refactor(v: Vertex) -> bool:
    """Invert M[S, T] afresh. False if the basis is singular or infeasible."""
    k = v.counters[SIZE]
    for i in range(k):
        clear(v.inverse, i * v.room, v.room)
        for p in range(k):
            v.inverse[i, p] = v.matrix[v.support[i], v.tight[p]]
    return invert(v.inverse, k, v.ties) and solve_values(v)


@kernel
def reset(v: Vertex) -> None:
    """Go back to the origin, in O(constraints)."""
    for p in range(v.counters[SIZE]):
        v.place[v.support[p]] = v.place[v.variables + v.tight[p]] = NOWHERE
    clear(v.value, 0, v.room)
    set_scaled(v.value, v.room, 1.0, v.limit, 0, v.constraints)
    v.counters[SIZE] = v.counters[AGE] = v.counters[FINGERPRINT] = 0


@kernel
def save(v: Vertex, bits: Ints) -> None:
    """Write the basis as a bit set of the support and the tight slacks."""
    for word in range(len(bits)):
        bits[word] = 0
    for p in range(v.counters[SIZE]):
        for variable in (v.support[p], v.variables + v.tight[p]):
            bits[variable >> 6] |= 1 << (variable & 63)


@kernel
def set_basis(v: Vertex, bits: Ints) -> None:
    """Take a saved support and its tight constraints, without their inverse or values."""
    reset(v)
    k = tight = 0
    for word in range(len(bits)):
        remaining = bits[word]
        while remaining:
            variable = 64 * word + lowest_bit(remaining)
            remaining &= remaining - 1
            v.counters[FINGERPRINT] ^= scramble(variable + 1)
            if variable < v.variables:
                v.support[k], v.place[variable] = variable, k
                k += 1
            else:
                v.tight[tight], v.place[variable] = variable - v.variables, tight
                tight += 1
    v.counters[SIZE] = k


@kernel
def restore(v: Vertex, bits: Ints) -> bool:
    """Move to a saved basis. False if floats cannot reproduce it."""
    set_basis(v, bits)
    return v.counters[SIZE] == 0 or refactor(v)
