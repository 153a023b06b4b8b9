"""Proofs of small supports, many at a time, in compiled code.

The kernel solves for the weights and then checks them on the game's own digits. What it cannot
prove is left to `certificate.py`.
"""

import functools
import math
from operator import mul
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz, prev_prime

from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.game import Game, utilities_of
from solvers.core.exact_profile import ExactProfile
from solvers.core.profile import Profile
from solvers.kernels.arrays import Floats, Ints, aligned_zeros, pad_columns
from solvers.kernels.numbers.decimals import shortest_decimals
from solvers.kernels.proving import null_vector
from solvers.kernels.proving.small_proof import (
    FIRST_CELL,
    FIRST_LIMB,
    LARGEST_SUPPORT,
    WIDTH,
    gather_cells,
    prove,
)
from solvers.kernels.simd import LANES

_MOST_CELLS = 20_000  # of a support times all the replies; the kernel cannot be interrupted
# A support's weights, and the digits and exponents of a best reply's payoffs against it.
_Reply = tuple[list[mpz], list[int], list[int]]


class Proofs(NamedTuple):
    proved: np.ndarray
    x: Floats
    y: Floats
    payoffs: Floats
    bases: Ints
    sizes: Ints
    layouts: Ints
    limbs: bytes
    digits: Ints  # of the cells that were gathered
    exponents: Ints
    undominated: np.ndarray | None = None  # earlier releases pickled none

    def profile(self, at: int, found_by: str, sign: int) -> Profile:
        """The equilibrium of a game that was proved. `sign` is -1 for costs."""
        x, y = self.x[at].tolist(), self.y[at].tolist()
        row, column = self.payoffs[at].tolist()
        x_weights, against_x = self._side(at, 0, len(x))
        y_weights, against_y = self._side(at, 1, len(y))
        exact_payoffs = functools.partial(_exact_payoffs, sign, against_y, against_x)
        exact = ExactProfile(x_weights, y_weights, exact_payoffs)
        payoffs = sign * row + 0.0, sign * column + 0.0
        profile = Profile(x, y, payoffs, 0.0, 0.0, 0.0, (0.0, 0.0), found_by, True, exact)
        vars(profile)["undominated"] = self.undominated is not None and bool(self.undominated[at])
        return profile

    def _side(self, at: int, side: int, actions: int) -> tuple[list[mpz], _Reply]:
        weights, played, layout = [mpz()] * actions, [], self.layouts[at, side].tolist()
        start, length = layout[FIRST_LIMB:]
        for action in self.bases[at, 2 * side, : self.sizes[at, side]].tolist():
            weights[action] = mpz.from_bytes(self.limbs[2 * start : 2 * (start + length)], "little")
            played.append(weights[action])
            start += length
        cells = slice(layout[FIRST_CELL], layout[FIRST_CELL] + len(played))
        return weights, (played, self.digits[cells].tolist(), self.exponents[cells].tolist())


def _exact_payoffs(sign: int, row: _Reply, column: _Reply) -> tuple[mpq, mpq]:
    return sign * _expected_payoff(*row), sign * _expected_payoff(*column)


def _expected_payoff(weights: list[mpz], digits: list[int], exponents: list[int]) -> mpq:
    least = min(0, *exponents)
    payoffs = [
        digit * 10 ** (power - least) for digit, power in zip(digits, exponents, strict=True)
    ]
    return mpq(sum(map(mul, weights, payoffs)), sum(weights) * 10**-least)


def prove_stack(a: Floats, b: Floats, x: Floats, y: Floats, bases: Ints, sizes: Ints) -> Proofs:
    """Every payoff means its shortest decimal. `bases` and `sizes` are from `search_games`."""
    stack = a, b, x.copy(), y.copy(), bases, sizes
    cells, replies, layouts = gather_cells(*stack)
    digits, exponents = shortest_decimals(cells)
    shifts = exponents.copy()  # the kernel overwrites them
    proved, undominated, payoffs, limbs = prove(
        *stack, cells, replies, layouts, digits, shifts, *_tables()
    )
    packed = limbs.astype("<u2").tobytes()
    return Proofs(
        proved, *stack[2:4], payoffs, bases, sizes, layouts, packed, digits, exponents, undominated
    )


def prove_small(
    game: Game, x: Floats, y: Floats, bases: tuple[Basis, Basis], found_by: str
) -> Profile | None:
    (a, b), sizes = utilities_of(game), [len(basis.support) for basis in bases]
    is_small = 0 < min(sizes) <= max(sizes) <= LARGEST_SUPPORT
    if a.slots is not None or b.slots is not None or not is_small:
        return None
    if sizes != [len(basis.tight) for basis in bases] or max(sizes) * sum(game.shape) > _MOST_CELLS:
        return None
    listed, mixes = np.zeros((1, 4, max(sizes)), np.int64), []
    for at, (basis, mix) in enumerate(zip(bases, (x, y), strict=True)):
        listed[0, 2 * at : 2 * at + 2, : sizes[at]] = basis
        mixes.append(np.zeros((1, len(mix))))
        mixes[-1][0, basis.support] = mix[basis.support]
    a_stack, b_stack = (np.ascontiguousarray(numbers.floats)[None] for numbers in (a, b))
    proofs = prove_stack(a_stack, b_stack, mixes[0], mixes[1], listed, np.array([sizes]))
    return proofs.profile(0, found_by, -1 if game.minimize else 1) if proofs.proved[0] else None


@functools.cache
def _tables() -> tuple[Floats, Floats]:
    """The constants and the cofactors of `solvers.kernels.proving.null_vector`."""
    count, bits = null_vector.PRIMES, null_vector.PRIME_BITS
    primes = [int(prev_prime(2**bits))]
    while len(primes) < count:
        primes.append(int(prev_prime(primes[-1])))
    column = np.array(primes)
    tens = [np.ones(count, np.int64)]
    for _ in range(null_vector.WIDEST_SHIFT):
        tens.append(tens[-1] * 10 % column)
    tens = [
        ten * (2 ** (part * null_vector.PART_BITS) % column) % column
        for part in range(3)
        for ten in tens
    ]
    exponents = (column - 2) >> np.arange(bits)[::-1, None] & 1
    inverses = np.zeros((count // LANES + 1, count))
    cofactors = aligned_zeros(count // LANES + 1, count + 1, WIDTH)
    for vectors in range(1, len(inverses)):
        used = primes[: vectors * LANES]
        whole = mpz(math.prod(used))
        others = [whole // prime for prime in used]
        inverses[vectors, : len(used)] = [pow(o, -1, p) for o, p in zip(others, used, strict=True)]
        packed = b"".join(number.to_bytes(2 * WIDTH, "little") for number in (*others, whole))
        cofactors[vectors, : len(used) + 1] = np.frombuffer(packed, "<u2").reshape(-1, WIDTH)
    return pad_columns(np.vstack([column, 1 / column, *tens, exponents, inverses])), cofactors
