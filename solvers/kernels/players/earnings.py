"""What each action earns against the others' mixes, and how that changes with each of them."""

from typing import NamedTuple

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, inline, kernel
from solvers.kernels.simd import LANES, fma, load, splat, store
from solvers.kernels.vectors.dense import add_scaled, clear, set_scaled


class Crowd(NamedTuple):
    """A side is a block of unknowns. It is a player, or all of them if they are to play alike."""

    payoffs: Floats  # side after side, each by [the others' joint action, own action], padded
    offsets: Ints  # of each side in `payoffs`
    shape: Ints
    starts: Ints  # of each player's actions among the unknowns
    products: Floats  # scratch: the chances of ever longer beginnings of a joint action
    partial: Floats  # scratch: the payoffs with the last few players' mixes applied


CROWD = numba.types.NamedTuple([FLOATS, INTS, INTS, INTS, FLOATS, FLOATS], Crowd)


@kernel
def _multiply_out(crowd: Crowd, side: int, x: Floats) -> tuple[int, int]:
    """Returns where the longest beginnings are, which are whole joint actions, and their count."""
    products, at, count = crowd.products, 0, 1
    products[0] = 1.0
    for other in range(len(crowd.shape)):
        if other != side:
            actions, start = crowd.shape[other], crowd.starts[other]
            for i in range(count):
                for j in range(actions):
                    products[at + count + i * actions + j] = products[at + i] * x[start + j]
            at, count = at + count, count * actions
    return at, count


@inline
def _sum_narrow(
    crowd: Crowd, chances: Floats, mix: Floats, rows: Floats, at: int, slopes: Floats, place: int
) -> int:
    """Rows of one vector are summed in registers, which is quicker than skipping any."""
    for j in range(len(mix)):
        total = load(slopes, place + j * slopes.shape[1])
        for i in range(len(chances)):
            total = fma(splat(chances[i]), load(rows, at + (i * len(mix) + j) * LANES), total)
        store(slopes, place + j * slopes.shape[1], total)
    for i in range(len(chances)):
        total = splat(0.0)
        for j in range(len(mix)):
            total = fma(splat(mix[j]), load(rows, at + (i * len(mix) + j) * LANES), total)
        store(crowd.partial, (i + 1) * LANES, total)
    return len(chances) * len(mix) // 3


@kernel
def _linearise_side(crowd: Crowd, side: int, x: Floats, least: float, slopes: Floats) -> int:
    """The players are taken from the last. Each is summed out with its mix, and on the way the
    earlier players' chances give its slopes. The earnings end at the start of `partial`, just after
    one vector of scratch."""
    width, stride = -(-crowd.shape[side] // LANES) * LANES, slopes.shape[1]
    at, count = _multiply_out(crowd, side, x)
    source, origin, partial, rows = crowd.payoffs, crowd.offsets[side], crowd.partial, 0
    for other in range(len(crowd.shape) - 1, -1, -1):
        if other == side:
            continue
        actions, start, longer = crowd.shape[other], crowd.starts[other], at
        count //= actions
        at -= count
        chances, mix = crowd.products[at : at + count], x[start : start + actions]
        place = start * stride + crowd.starts[side]
        if width == LANES:
            rows += _sum_narrow(crowd, chances, mix, source, origin, slopes, place)
        else:
            for i in range(count):
                clear(partial, 0, width)
                for j in range(actions):
                    if crowd.products[longer + i * actions + j] > least:
                        row, rows = origin + (i * actions + j) * width, rows + 1
                        add_scaled(partial, 0, mix[j], source, row, width)
                        add_scaled(slopes, place + j * stride, chances[i], source, row, width)
                set_scaled(partial, (i + 1) * width, 1.0, partial, 0, width)
        source, origin = partial, width
    return rows * (width + 4)


@kernel
def linearise_all(crowd: Crowd, x: Floats, least: float, earnings: Floats, slopes: Floats) -> int:
    """`slopes[b, a]` is the rate at which a's earnings rise with b's probability. Joint actions
    with a chance of `least` or below are left out. Returns the estimated nanoseconds."""
    cost = 0
    for side in range(len(crowd.offsets)):
        start, actions = crowd.starts[side], crowd.shape[side]
        width = -(-actions // LANES) * LANES
        for row in range(len(x)):
            clear(slopes, row * slopes.shape[1] + start, width)
        cost += _linearise_side(crowd, side, x, least, slopes)
        for a in range(actions):
            earnings[start + a] = crowd.partial[width + a]
    return cost // 2 + slopes.size // 4


@entry(CROWD, FLOATS, FLOATS, MATRIX)
def linearise(crowd: Crowd, x: Floats, earnings: Floats, slopes: Floats) -> int:
    return linearise_all(crowd, x, -1.0, earnings, slopes)


@entry(MATRIX, INTS, INTS, INTS)
def mark_needless(payoffs: Floats, actions: Ints, against: Ints, is_needless: Ints) -> None:
    """An action is needless if one that is kept is never worse."""
    for i in range(len(actions)):
        for k in range(len(actions)):
            if k != i and not is_needless[k]:
                row = 0
                while (
                    row < len(against)
                    and payoffs[against[row], actions[k]] >= payoffs[against[row], actions[i]]
                ):
                    row += 1
                if row == len(against):
                    is_needless[i] = 1
                    break
