"""The state of the revised pivot kernel: one vertex of {z >= 0 : z M <= limit}, in floats.

Variables are numbered z first, then one slack for each constraint. A vertex is a support S of k
basic z and k tight constraints T. Only the inverse of M[S, T] is kept, never a tableau.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints, padded
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, inline
from solvers.kernels.simd import LANES

# A vertex's counters: k, the pivots since a refresh, a hash of the basis, and the estimated
# nanoseconds that the last pivot spent on breaking a tie.
SIZE, AGE, FINGERPRINT, TIE_COST = range(4)
NOWHERE = -1


class Vertex(NamedTuple):
    variables: int
    constraints: int
    room: int  # where the slacks start in `value` and `rate`
    matrix: Floats  # variables x padded constraints
    limit: Floats
    inverse: Floats  # rows follow `tight`, columns follow `support`; zero right of them
    value: Floats  # the support's values, then every slack
    rate: Floats  # how fast each value falls as the entering variable rises
    scratch: Floats
    kept: Floats  # z at the best point so far
    support: Ints
    tight: Ints
    place: Ints  # each z's position in `support`, each slack's in `tight`, or NOWHERE
    ramp: Ints  # 0, 1, 2, ...
    ties: Ints
    counters: Ints


VERTEX = numba.types.NamedTuple(
    [*[numba.int64] * 3, MATRIX, FLOATS, MATRIX, *[FLOATS] * 4, *[INTS] * 6], Vertex
)


def new_vertex(matrix: Floats, constraints: int) -> Vertex:
    """The origin, with every limit 1. `matrix` is padded already and is shared, not copied."""
    variables, width = matrix.shape
    room = padded(min(variables, constraints) + 1)
    # NumPy's zeros cost nothing until touched, and most of the inverse never is.
    floats = np.zeros(LANES + room * room + 4 * (room + width) + variables)
    return _carve(matrix, constraints, room, floats)


@entry(MATRIX, numba.int64, numba.int64, FLOATS, allocates=True)
def _carve(matrix: Floats, constraints: int, room: int, floats: Floats) -> Vertex:
    """Doing this in Python would take longer than solving an easy game."""
    variables, length = len(matrix), room + matrix.shape[1]
    start = -np.int64(floats.ctypes.data // 8) % LANES
    inverse_at = start + 4 * length
    kept_at = inverse_at + room * room
    vectors = floats[start:inverse_at].reshape(4, length)
    vectors[0, :constraints] = vectors[1, room : room + constraints] = 1.0
    return Vertex(
        variables=variables,
        constraints=constraints,
        room=room,
        matrix=matrix,
        limit=vectors[0],
        inverse=floats[inverse_at:kept_at].reshape(room, room),
        value=vectors[1],
        rate=vectors[2],
        scratch=vectors[3],
        kept=floats[kept_at : kept_at + variables],
        support=np.zeros(room, np.int64),
        tight=np.zeros(room, np.int64),
        place=np.full(variables + constraints, NOWHERE),
        ramp=np.arange(room),
        ties=np.zeros(length, np.int64),
        counters=np.zeros(4, np.int64),
    )


@inline
def variable_at(v: Vertex, slot: int) -> int:
    """The variable whose value is `v.value[slot]`."""
    return v.support[slot] if slot < v.room else v.variables + slot - v.room


@inline
def is_basic(v: Vertex, variable: int) -> bool:
    return (v.place[variable] == NOWHERE) == (variable >= v.variables)


@inline
def slot_of(v: Vertex, variable: int) -> int:
    """Where a variable's value is, or NOWHERE if it is not basic."""
    if variable < v.variables:
        return v.place[variable]
    return v.room + variable - v.variables if v.place[variable] == NOWHERE else NOWHERE
