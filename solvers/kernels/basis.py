"""The float vertex operations that Python calls directly."""

from solvers.arrays import Ints
from solvers.kernels import factor
from solvers.kernels.jit import INTS, entry
from solvers.kernels.vertex import VERTEX, Vertex


@entry(VERTEX, INTS)
def restore_floats(v: Vertex, bits: Ints) -> bool:
    return factor.restore(v, bits)
