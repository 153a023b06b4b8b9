"""Proving the end points of many small games, in exact integers.

`gather_cells` lists the payoffs that matter. The caller turns them into decimal digits, and `prove`
finds each strategy's weights and checks them against those digits. It is a fast path of
`solvers.bimatrix.checker`, for the `small` benchmark. Past any limit below it proves nothing.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, STACK, allocating, entry, inline, kernel
from solvers.kernels.measuring.undominated import survives_mistakes
from solvers.kernels.proving.limbs import TENS_AT_ONCE, carry, ratio, times_power_of_ten
from solvers.kernels.proving.null_vector import (
    PRIME_BITS,
    PRIMES,
    WIDEST_SHIFT,
    limbs_for,
    write_weights,
)
from solvers.kernels.simd import LANES
from solvers.kernels.vectors.dense import add_scaled, aligned, clear, set_scaled, subtract_rows

# A limb of an expected payoff sums k × _PAYOFF_LIMBS products of two limbs: below 2⁴², so exact.
LARGEST_SUPPORT = 64
_DIGIT_BITS = 57  # a float's shortest decimal has at most 17 digits, and 10¹⁷ < 2⁵⁷
# Those digits times 10**WIDEST_SHIFT have 190 bits. A sum of 64, and a difference of two such
# sums, add 7 more: 197 bits, which is 13 limbs.
_PAYOFF_LIMBS = 13
# The total weight has 6 bits more than a weight, and is multiplied by ten to the decimal places.
# 10⁶⁰ < 2²⁰⁰, so that too adds at most _PAYOFF_LIMBS.
_MOST_PLACES = 60
# A weight has at most limbs_for(PRIMES / LANES) = 201 limbs. `_write_expected` clears twice
# _PAYOFF_LIMBS more, and vectors overrun by less than LANES: 235 in all. An odd number of cache
# lines spreads the rows over the cache.
WIDTH = 248
_POWERS_OF_TEN = 10 ** np.arange(TENS_AT_ONCE + 1)
# Which replies are compared in integers. No proof rests on it: the rest are bounded afterwards.
_NEARLY_BEST = 1e-9
_ROUNDOFF = 2.0**-53
_SMALLEST_NORMAL = 2.0**-1022  # below it, a float's error is up to 2⁻¹⁰⁷⁵ however small it is
# The layout of one strategy's proof: where its cells and limbs lie, and how many there are.
FIRST_CELL, REPLIES, VECTORS, FIRST_LIMB, LIMBS = range(5)
_INT_MATRIX, _INT_STACK = numba.int64[:, ::1], numba.int64[:, :, ::1]


class _Workspace(NamedTuple):
    work: Floats
    residues: Floats
    weights: Floats
    payoff: Floats  # the limbs of one payoff
    factors: Floats  # row t has limb t of each payoff of one reply
    sums: Floats  # the first reply's expected payoff, another's, and the total weight
    ramp: Ints


@inline
def _expected_payoff(
    payoffs: Floats, reply: int, mix: Floats, support: Ints, k: int
) -> tuple[float, float]:
    """In floats, and the sum of the terms' sizes."""
    total = size = 0.0
    for j in range(k):
        term = mix[support[j]] * payoffs[support[j], reply]
        total, size = total + term, size + abs(term)
    return total, size


@kernel
def _list_replies(
    payoffs: Floats, mix: Floats, support: Ints, tight: Ints, k: int, replies: Ints
) -> int:
    """The tight ones, then any other that is nearly as good. The likeliest action is put last."""
    for j in range(k - 1):
        if mix[support[j]] > mix[support[k - 1]]:
            support[j], support[k - 1] = support[k - 1], support[j]
    best, best_size = _expected_payoff(payoffs, tight[0], mix, support, k)
    count = k
    for j in range(k):
        replies[j] = tight[j]
    for reply in range(payoffs.shape[1]):
        if not _is_among(reply, tight, k):
            expected, size = _expected_payoff(payoffs, reply, mix, support, k)
            if not expected < best - _NEARLY_BEST * (size + best_size):
                replies[count], count = reply, count + 1
    return count


@inline
def _largest(sizes: Ints) -> int:
    largest = 0
    for at in range(len(sizes)):
        largest = max(largest, sizes[at, 0], sizes[at, 1])
    return min(largest, LARGEST_SUPPORT)


@inline
def _is_among(item: int, items: Ints, count: int) -> bool:
    found = False
    for j in range(count):
        found |= items[j] == item
    return found


@entry(STACK, STACK, MATRIX, MATRIX, _INT_STACK, _INT_MATRIX, allocates=True)
def gather_cells(
    a: Floats, b: Floats, x: Floats, y: Floats, bases: Ints, sizes: Ints
) -> tuple[Floats, Ints, Ints]:
    """The cells, each strategy's replies, and its layout. A game whose sizes are 0 is skipped."""
    count, rows, columns = a.shape
    replies = np.empty((count, 2, max(rows, columns)), np.int64)
    layouts = np.zeros((count, 2, 5), np.int64)
    cells, used = np.empty(count * _largest(sizes) * (rows + columns)), 0
    for at in range(count):
        for side in range(2):
            payoffs, mix = (b[at], x[at]) if side == 0 else (a[at].T, y[at])
            k, support, own = sizes[at, side], bases[at, 2 * side], replies[at, side]
            if 0 < k <= LARGEST_SUPPORT:
                listed = _list_replies(payoffs, mix, support, bases[at, 2 * side + 1], k, own)
                layouts[at, side, FIRST_CELL], layouts[at, side, REPLIES] = used, listed
                for r in range(listed):
                    for j in range(k):
                        cells[used], used = payoffs[support[j], own[r]], used + 1
    return cells[:used], replies, layouts


@kernel
def _to_one_scale(digits: Ints, exponents: Ints) -> int:
    """Turn exponents into shifts from the least, and return the decimal places, or -1."""
    least = 0
    for cell in range(len(digits)):
        least = min(least, exponents[cell])
    for cell in range(len(digits)):
        exponents[cell] = exponents[cell] - least if digits[cell] else 0
        if exponents[cell] > WIDEST_SHIFT:
            return -1
    return -least if -least <= _MOST_PLACES else -1


@inline
def _vectors_needed(cells: Floats, k: int, places: int) -> int:
    """A weight is a minor of order k - 1 in differences of two payoffs. By Hadamard's bound it has
    at most k - 1 times the bits of a row's length. Three more bits are for the sign, and to keep it
    well away from half the modulus. The least prime is within 0.01 bit of PRIME_BITS."""
    largest = 0.0
    for cell in range(k * k):
        largest = max(largest, abs(cells[cell]))
    bits = math.log2(2 * math.sqrt(k) * largest * 10.0**places + 1)
    return int(((k - 1) * bits + 3) / (LANES * (PRIME_BITS - 0.01))) + 1


@kernel
def _write_expected(
    digits: Ints, shifts: Ints, k: int, length: int, space: _Workspace, row: int
) -> None:
    """Row `row` of `space.sums` gets one reply's payoff against the weights, not yet carried."""
    used = 0
    for j in range(k):  # a power of ten adds less than 10/3 bits; 16 rounds both divisions up
        used = max(used, (_DIGIT_BITS + shifts[j] * 10 // 3 + 16) // 16)
    for j in range(k):
        size, sign = abs(digits[j]), 1.0 if digits[j] < 0 else -1.0
        first, over = min(shifts[j], TENS_AT_ONCE), 0
        factor = _POWERS_OF_TEN[first]
        for t in range(used):
            over += (size & 0xFFFF) * factor
            space.payoff[t], over, size = over & 0xFFFF, over >> 16, size >> 16
        times_power_of_ten(space.payoff, used, shifts[j] - first)
        for t in range(used):
            space.factors[t, j] = sign * space.payoff[t]
    clear(space.sums, row * WIDTH, length + 2 * _PAYOFF_LIMBS)
    for t in range(used):
        subtract_rows(
            space.sums, row * WIDTH + t, space.weights, space.ramp, space.factors[t], k, length
        )


@kernel
def _mark_best(
    digits: Ints,
    shifts: Ints,
    k: int,
    length: int,
    replies: Ints,
    space: _Workspace,
    is_best: np.ndarray,
) -> bool:
    """False if some reply earns more than the first."""
    _write_expected(digits, shifts, k, length, space, 0)
    is_best[replies[0]] = True
    for r in range(1, len(digits) // k):
        _write_expected(digits[r * k :], shifts[r * k :], k, length, space, 1)
        add_scaled(space.sums, WIDTH, -1.0, space.sums, 0, length + _PAYOFF_LIMBS)
        excess = carry(space.sums[1], length + _PAYOFF_LIMBS, 1)
        if excess > 0:
            return False
        is_best[replies[r]] = excess == 0
    return True


@kernel
def _round(
    k: int, length: int, places: int, support: Ints, mix: Floats, space: _Workspace
) -> float:
    """Put the nearest floats to the probabilities in `mix`, and return the best reply's payoff."""
    best, total, longer = space.sums[0], space.sums[2], length + _PAYOFF_LIMBS
    clear(total, 0, longer)
    for j in range(k):
        add_scaled(total, 0, 1.0, space.weights, j * WIDTH, length)
    carry(total, longer, 1)
    for j in range(k):
        mix[support[j]] = ratio(space.weights[j], total, length + 1)
    times_power_of_ten(total, longer, places)
    set_scaled(space.sums, WIDTH, 1.0, best, 0, longer)
    sign = carry(space.sums[1], longer, 1)
    carry(best, longer, sign)
    return sign * ratio(best, total, longer)


@kernel
def _others_are_worse(payoffs: Floats, mix: Floats, support: Ints, k: int, replies: Ints) -> bool:
    """A probability and a payoff are each within a roundoff of the truth, and summing k products
    adds k more, all relative to the sum of the terms' sizes. This comparison adds two, and twice
    the k + 4 is allowed for. A payoff or a product that underflows loses 2⁻¹⁰⁷⁵, and there are at
    most 4k of those. An overflow makes the bound infinite."""
    best, best_size = _expected_payoff(payoffs, replies[0], mix, support, k)
    for reply in range(payoffs.shape[1]):
        if not _is_among(reply, replies, len(replies)):
            expected, size = _expected_payoff(payoffs, reply, mix, support, k)
            error = 2 * (k + 4) * _ROUNDOFF * (size + best_size) + _SMALLEST_NORMAL
            if not expected + error < best:
                return False
    return True


@inline
def _none_underflows(mix: Floats, support: Ints, k: int, is_played: np.ndarray) -> bool:
    """A probability that underflows, even to zero, can still meet a payoff of 10³⁰⁰."""
    holds = True
    for j in range(k):
        holds &= mix[support[j]] >= _SMALLEST_NORMAL or not is_played[support[j]]
    return holds


@allocating
def _new_workspace(k: int) -> _Workspace:
    return _Workspace(
        aligned(1, max(k * k * LANES, PRIMES + 1)).ravel(),
        aligned(k, PRIMES),
        aligned(k, WIDTH),
        np.empty(_PAYOFF_LIMBS + 1),
        np.empty((_PAYOFF_LIMBS + 1, k)),
        aligned(3, WIDTH),
        np.arange(PRIMES + 1),
    )


@kernel
def _complete_layouts(
    cells: Floats, digits: Ints, exponents: Ints, sizes: Ints, layouts: Ints, places: Ints
) -> int:
    """Returns the limbs that all the weights will take. A layout with no vectors is given up."""
    limbs = 0
    for at in range(len(layouts)):
        for side in range(2):
            layout, k = layouts[at, side], sizes[at, side]
            start, stop = layout[FIRST_CELL], layout[FIRST_CELL] + k * layout[REPLIES]
            places[at, side] = _to_one_scale(digits[start:stop], exponents[start:stop])
            if layout[REPLIES] and places[at, side] >= 0:
                vectors = _vectors_needed(cells[start:stop], k, places[at, side])
                if vectors * LANES <= PRIMES:
                    layout[VECTORS], layout[FIRST_LIMB] = vectors, limbs
                    layout[LIMBS] = limbs_for(vectors)
                    limbs += k * layout[LIMBS]
    return limbs


@entry(
    *(STACK, STACK, MATRIX, MATRIX, _INT_STACK, _INT_MATRIX),
    *(FLOATS, _INT_STACK, _INT_STACK, INTS, INTS, MATRIX, numba.float64[:, :, ::1]),
    allocates=True,
)
def prove(
    a: Floats,
    b: Floats,
    x: Floats,
    y: Floats,
    bases: Ints,
    sizes: Ints,
    cells: Floats,
    replies: Ints,
    layouts: Ints,
    digits: Ints,
    exponents: Ints,
    constants: Floats,
    cofactors: Floats,
) -> tuple[np.ndarray, np.ndarray, Floats, np.ndarray]:
    """Whether each game's weights are an equilibrium, whether that is shown to be undominated, its
    payoffs, and all the weights' limbs. x and y become the weights' nearest probabilities."""
    count, places = len(a), np.empty((len(a), 2), np.int64)
    limbs = np.empty(_complete_layouts(cells, digits, exponents, sizes, layouts, places), np.uint16)
    proved, payoffs = np.zeros(count, np.bool_), np.zeros((count, 2))
    space = _new_workspace(_largest(sizes))
    is_best = np.empty((2, replies.shape[2]), np.bool_)
    is_played = np.empty_like(is_best)
    undominated, actions = np.zeros(count, np.bool_), np.empty(replies.shape[2] + 1, np.int64)
    for at in range(count):
        is_best[:], is_played[:], holds = False, False, True
        for side in range(2):
            own, mix = (b[at], x[at]) if side == 0 else (a[at].T, y[at])
            layout, k, support = layouts[at, side], sizes[at, side], bases[at, 2 * side]
            start, stop = layout[FIRST_CELL], layout[FIRST_CELL] + k * layout[REPLIES]
            numbers = digits[start:stop], exponents[start:stop]
            listed, length = replies[at, side, : layout[REPLIES]], layout[LIMBS]
            holds = holds and layout[VECTORS] > 0
            tables, buffers = (constants, cofactors[layout[VECTORS]]), space[:3]
            holds = holds and write_weights(
                numbers, k, layout[VECTORS], tables, buffers, space.ramp
            )
            if holds and _mark_best(
                numbers[0], numbers[1], k, length, listed, space, is_best[1 - side]
            ):
                payoffs[at, 1 - side] = _round(k, length, places[at, side], support, mix, space)
                _keep_weights(
                    space.weights, support, k, length, limbs[layout[FIRST_LIMB] :], is_played[side]
                )
                holds = _none_underflows(mix, support, k, is_played[side])
                holds = holds and _others_are_worse(own, mix, support, k, listed)
            else:
                holds = False
        proved[at] = holds and _all_played_are_best(is_played, is_best)
        undominated[at] = proved[at]
        for player in range(2):
            own, other = (a[at].T, y[at]) if player == 0 else (b[at], x[at])
            if undominated[at] and not _is_regular(
                sizes[at, 1 - player], is_played, is_best[player]
            ):
                undominated[at] = _survives(own, other, is_played[player], is_best[player], actions)
    return proved, undominated, payoffs, limbs


@inline
def _is_regular(k: int, is_played: np.ndarray, is_best: np.ndarray) -> bool:
    """Whether both play k actions, and this player has no other best reply. The weights are minors
    of its k - 1 ties, so those are independent, and a small change of the opponent's mix can keep
    them whatever mistakes it makes."""
    rows = columns = best = 0
    for action in range(len(is_best)):
        rows, columns = rows + is_played[0, action], columns + is_played[1, action]
        best += is_best[action]
    return rows == k and columns == k and best == k


@inline
def _survives(
    payoffs: Floats, other: Floats, is_played: np.ndarray, is_best: np.ndarray, actions: Ints
) -> bool:
    played = 0
    for action in range(len(is_played)):
        actions[played] = action
        played += is_played[action]
    count = played
    for action in range(len(is_played)):
        actions[count] = action
        count += is_best[action] and not is_played[action]
    return survives_mistakes(payoffs, other, actions[:played], actions[played:count])


@inline
def _keep_weights(
    weights: Floats, support: Ints, k: int, length: int, limbs: np.ndarray, is_played: np.ndarray
) -> None:
    for j in range(k):
        seen = 0.0
        for t in range(length):
            limbs[j * length + t], seen = np.uint16(weights[j, t]), max(seen, weights[j, t])
        is_played[support[j]] = seen > 0


@inline
def _all_played_are_best(is_played: np.ndarray, is_best: np.ndarray) -> bool:
    holds = True
    for side in range(2):
        for action in range(is_played.shape[1]):
            holds &= is_best[side, action] or not is_played[side, action]
    return holds
