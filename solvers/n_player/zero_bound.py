"""Deciding whether a polynomial g is zero at a regular root of others, by computing enough digits.

If all have integer coefficients, g's value is a root z of an integer polynomial: the lowest term in
s of the resultant of g - z and each fᵢ + s·xᵢ^dᵢ (Canny, 1990). That holds whatever other roots the
fᵢ have, even curves of them. The resultant's coefficients are bounded (Sombra, 2004), so the value
is either zero or at least 2⁻ᵇ in size, for a b that the degrees and the coefficients give.
"""

import math

from flint import fmpq, fmpq_mat, fmpq_mpoly

from solvers.interrupt import check_cancelled

_MOST_BITS, _MOST_WORK = 100_000, 3 * 10**7  # b; and b times the products in one step
_MOST_STEPS = 20  # Newton's, each of which doubles the digits
_SPARE_BITS = 64


def is_zero_at_root(
    gap: fmpq_mpoly, known: list[fmpq_mpoly], point: list[fmpq], reach: fmpq
) -> bool:
    """False if it is not, or if that would take too long to show. `known` has as many polynomials
    as unknowns, and a root with every unknown within `reach` of `point`."""
    polynomials = [*map(_in_integers, (gap, *known))]
    bits = _zero_bits(polynomials)
    products = sum(map(len, polynomials)) + len(known) ** 3
    if bits > _MOST_BITS or bits * products > _MOST_WORK:
        return False
    moved = [unknown + value for unknown, value in zip(gap.context().gens(), point, strict=True)]
    gap, *known = (polynomial.compose(*moved) for polynomial in polynomials)
    try:
        return _is_smaller(gap, known, reach, bits)
    except ZeroDivisionError:  # a Jacobian is singular
        return False


def _in_integers(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    coefficients = polynomial.coeffs()
    common = math.gcd(*(int(one.p) for one in coefficients))
    return polynomial * fmpq(math.lcm(*(int(one.q) for one in coefficients)), common)


def _zero_bits(polynomials: list[fmpq_mpoly]) -> int:
    """The resultant is at most the product of the polynomials' 1-norms, each to the power of the
    product of the others' degrees."""
    degrees = [max(int(polynomial.total_degree()), 1) for polynomial in polynomials]
    norms = [1 + int(sum(map(abs, polynomial.coeffs()))) for polynomial in polynomials]
    powers = (math.prod(degrees) // degree for degree in degrees)
    return sum(power * norm.bit_length() for power, norm in zip(powers, norms, strict=True))


def _is_smaller(gap: fmpq_mpoly, known: list[fmpq_mpoly], reach: fmpq, bits: int) -> bool:
    """Whether |gap| < 2 ** -bits at the root, which is within `reach` of zero."""
    t = [fmpq()] * len(known)
    inverse = _jacobian(known, t).inv()
    # If t - inverse·known(t) halves distances, no t is farther from the root than twice its move.
    for unknown, row in zip(gap.context().gens(), inverse.tolist(), strict=True):
        check_cancelled()
        move = sum(one * weight for one, weight in zip(known, row, strict=True))
        if 2 * _lipschitz(unknown - move, reach) > 1:
            return False
    lipschitz, correction = _lipschitz(gap, reach), inverse**0
    most_bits = bits + lipschitz.ceil().bit_length()
    for _ in range(_MOST_STEPS):
        moves = inverse * fmpq_mat([[_value(one, t)] for one in known])
        distance = 2 * max(map(abs, moves.entries()))
        size, error = abs(_value(gap, t)), lipschitz * distance
        if size + error < fmpq(1, 2**bits):
            return True
        if size > error:
            return False
        # Newton's step, for the inverse and then for t. Only the speed depends on it.
        correct_bits = max(distance.q.bit_length() - distance.p.bit_length(), 0)
        grain = 2 ** (min(correct_bits, most_bits // 2) + _SPARE_BITS)
        product = _rounded(inverse * _jacobian(known, t) * correction, grain)
        correction = _rounded(2 * correction - correction * product, grain)
        t = _rounded(fmpq_mat(len(t), 1, t) - correction * moves, grain**2).entries()
        t = [min(max(value, -reach), reach) for value in t]  # the bounds hold only in the box
    return False


def _rounded(matrix: fmpq_mat, grain: int) -> fmpq_mat:
    check_cancelled()
    return fmpq_mat([[(one * grain).floor() for one in row] for row in matrix.tolist()]) / grain


def _lipschitz(polynomial: fmpq_mpoly, reach: fmpq) -> fmpq:
    """How fast it can change in the box, for a change of 1 in every unknown."""
    terms = ((int(sum(powers)), abs(coefficient)) for powers, coefficient in polynomial.terms())
    return sum((size * degree * reach ** (degree - 1) for degree, size in terms if degree), fmpq())


def _jacobian(known: list[fmpq_mpoly], t: list[fmpq]) -> fmpq_mat:
    return fmpq_mat([[_value(one.derivative(at), t) for at in range(len(t))] for one in known])


def _value(polynomial: fmpq_mpoly, t: list[fmpq]) -> fmpq:
    check_cancelled()
    return polynomial(*t)
