"""Showing that some polynomials are zero at a root of others."""

from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from solvers.forks import no_forks
from solvers.interrupt import check_cancelled

Polynomial = Any  # flint's fmpq_mpoly


def polynomial_profile(centre: list[mpq], directions: list[dict[int, mpq]]) -> list[Polynomial]:
    """The probabilities `centre + Σ t·direction`, with one unknown t for each direction."""
    with no_forks():
        from flint import fmpq, fmpq_mpoly_ctx  # slow to import, and only ties need it

    ring = fmpq_mpoly_ctx.get(("t", len(directions)), "degrevlex")
    flat = [ring.constant(fmpq(int(share.numerator), int(share.denominator))) for share in centre]
    for unknown, direction in zip(ring.gens(), directions, strict=True):
        for at, rate in direction.items():
            flat[at] += unknown * fmpq(int(rate.numerator), int(rate.denominator))
    return flat


def vanish_at_root(known: list[Polynomial], unproved: Iterable[Polynomial], reach: mpq) -> bool:
    """True only if every unproved polynomial is zero at the root of the known ones.

    The caller has shown that those have one root with every |t| <= reach, and that it is regular.
    """
    divisors: list[Polynomial] = []
    for polynomial in known:
        divisors += filter(None, [_remainder(polynomial, divisors)])
    return not any(_remainder(polynomial, divisors) for polynomial in unproved)


def _remainder(polynomial: Polynomial, divisors: list[Polynomial]) -> Polynomial:
    while polynomial:
        before = polynomial
        for divisor in divisors:
            check_cancelled()
            polynomial %= divisor
        if polynomial == before:
            break
    return polynomial
