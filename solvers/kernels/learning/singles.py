"""Sums over vectors of singles, padded with zeros to a whole number of lanes."""

from solvers.kernels.arrays import Singles
from solvers.kernels.jit import inline, kernel
from solvers.kernels.simd import LANES, fma, if_greater, lane_min, lane_sum, load, store
from solvers.kernels.simd import splat_single as splat


@inline
def total(vector: Singles) -> float:
    partial = splat(0.0)
    for j in range(0, len(vector), LANES):
        partial = partial + load(vector, j)
    return lane_sum(partial)


@inline
def dot(one: Singles, other: Singles) -> float:
    partial = splat(0.0)
    for j in range(0, len(one), LANES):
        partial = fma(load(one, j), load(other, j), partial)
    return lane_sum(partial)


@inline
def greatest(vector: Singles) -> float:
    highest = load(vector, 0)
    for j in range(0, len(vector), LANES):
        highest = if_greater(load(vector, j), highest, load(vector, j), highest)
    return -lane_min(splat(0.0) - highest)


@inline
def set_scaled(out: Singles, scale: float, source: Singles) -> None:
    for j in range(0, len(out), LANES):
        store(out, j, splat(scale) * load(source, j))


@kernel
def set_blend(out: Singles, of_one: float, one: Singles, of_other: float, other: Singles) -> None:
    for j in range(0, len(out), LANES):
        store(out, j, fma(splat(of_one), load(one, j), splat(of_other) * load(other, j)))


@inline
def positive_part(lanes: Singles) -> Singles:
    return if_greater(lanes, splat(0.0), lanes, splat(0.0))
