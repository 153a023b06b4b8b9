"""Each action's expected payoff against the others' mixes, and the Jacobian of those."""

from typing import NamedTuple

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, inline, kernel
from solvers.kernels.simd import LANES, fma, load, splat, store
from solvers.kernels.vectors.dense import add_scaled, clear, set_scaled


class PackedTensors(NamedTuple):
    """A block of the unknowns is one player's actions. In symmetric play all share one block."""

    payoffs: Floats  # block after block, each by [the others' joint action, own action], padded
    offsets: Ints  # of each block in `payoffs`
    shape: Ints
    starts: Ints  # of each player's actions among the unknowns
    products: Floats  # scratch: the chance of every prefix of a joint action
    partial: Floats  # scratch: the payoffs with the last few players' mixes applied


PACKED_TENSORS = numba.types.NamedTuple([FLOATS, INTS, INTS, INTS, FLOATS, FLOATS], PackedTensors)


@kernel
def _multiply_out(packed: PackedTensors, block: int, x: Floats) -> tuple[int, int]:
    """Fill `products`. Returns where the whole joint actions start there, and their count."""
    products, at, count = packed.products, 0, 1
    products[0] = 1.0
    for other in range(len(packed.shape)):
        if other != block:
            actions, start = packed.shape[other], packed.starts[other]
            for i in range(count):
                for j in range(actions):
                    products[at + count + i * actions + j] = products[at + i] * x[start + j]
            at, count = at + count, count * actions
    return at, count


@inline
def _sum_narrow(
    packed: PackedTensors,
    chances: Floats,
    mix: Floats,
    rows: Floats,
    at: int,
    jacobian: Floats,
    place: int,
) -> int:
    """Rows of one vector are summed in registers, which is quicker than skipping any."""
    for j in range(len(mix)):
        total = load(jacobian, place + j * jacobian.shape[1])
        for i in range(len(chances)):
            total = fma(splat(chances[i]), load(rows, at + (i * len(mix) + j) * LANES), total)
        store(jacobian, place + j * jacobian.shape[1], total)
    for i in range(len(chances)):
        total = splat(0.0)
        for j in range(len(mix)):
            total = fma(splat(mix[j]), load(rows, at + (i * len(mix) + j) * LANES), total)
        store(packed.partial, (i + 1) * LANES, total)
    return len(chances) * len(mix) // 3


@kernel
def _linearise_block(
    packed: PackedTensors, block: int, x: Floats, least: float, jacobian: Floats
) -> int:
    """The players are taken from the last. Each is summed out with its mix, and on the way the
    earlier players' chances give its part of the Jacobian. The expected payoffs end at the start of
    `partial`, just after one vector of scratch."""
    width, stride = -(-packed.shape[block] // LANES) * LANES, jacobian.shape[1]
    at, count = _multiply_out(packed, block, x)
    source, origin, partial, rows = packed.payoffs, packed.offsets[block], packed.partial, 0
    for other in range(len(packed.shape) - 1, -1, -1):
        if other == block:
            continue
        actions, start, longer = packed.shape[other], packed.starts[other], at
        count //= actions
        at -= count
        chances, mix = packed.products[at : at + count], x[start : start + actions]
        place = start * stride + packed.starts[block]
        if width == LANES:
            rows += _sum_narrow(packed, chances, mix, source, origin, jacobian, place)
        else:
            for i in range(count):
                clear(partial, 0, width)
                for j in range(actions):
                    if packed.products[longer + i * actions + j] > least:
                        row, rows = origin + (i * actions + j) * width, rows + 1
                        add_scaled(partial, 0, mix[j], source, row, width)
                        add_scaled(jacobian, place + j * stride, chances[i], source, row, width)
                set_scaled(partial, (i + 1) * width, 1.0, partial, 0, width)
        source, origin = partial, width
    return rows * (width + 4)


@kernel
def linearise_all(
    packed: PackedTensors, x: Floats, least: float, expected: Floats, jacobian: Floats
) -> int:
    """`jacobian[b, a]` is the rate at which a's expected payoff rises with b's probability. Joint
    actions with a chance of `least` or below are left out. Returns the estimated nanoseconds."""
    cost = 0
    for block in range(len(packed.offsets)):
        start, actions = packed.starts[block], packed.shape[block]
        width = -(-actions // LANES) * LANES
        for row in range(len(x)):
            clear(jacobian, row * jacobian.shape[1] + start, width)
        cost += _linearise_block(packed, block, x, least, jacobian)
        for a in range(actions):
            expected[start + a] = packed.partial[width + a]
    return cost // 2 + jacobian.size // 4


@entry(PACKED_TENSORS, FLOATS, FLOATS, MATRIX)
def linearise(packed: PackedTensors, x: Floats, expected: Floats, jacobian: Floats) -> int:
    return linearise_all(packed, x, -1.0, expected, jacobian)


@entry(MATRIX, INTS, INTS, INTS)
def mark_dominated(payoffs: Floats, actions: Ints, against: Ints, is_dominated: Ints) -> None:
    """Mark each action that is never better than some unmarked one."""
    for i in range(len(actions)):
        for k in range(len(actions)):
            if k != i and not is_dominated[k]:
                row = 0
                while (
                    row < len(against)
                    and payoffs[against[row], actions[k]] >= payoffs[against[row], actions[i]]
                ):
                    row += 1
                if row == len(against):
                    is_dominated[i] = 1
                    break
