"""Showing that some polynomials are zero at a root of others, as when ties follow from others.

Most such polynomials are combinations of the others, which division shows. The rest may be zero at
that root alone. `zero_bound.py` decides those, on as few of the equations as fix their unknowns.
"""

import random
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from solvers.forks import no_forks
from solvers.interrupt import check_cancelled

Polynomial = Any  # flint's fmpq_mpoly
_MOST_TERMS = 50_000
_PRIME = 2**61 - 1


def natural_point(centre: list[mpq], directions: list[dict[int, mpq]]) -> list[mpq]:
    """Values for the unknowns at the centre, such that each unknown is a probability. Any values
    are sound. With these the centre's long digits stay out of the coefficients, which is faster,
    and lets larger systems be decided."""
    firsts = (next(iter(direction.items())) for direction in directions)
    return [centre[at] / rate for at, rate in firsts]


def polynomial_profile(
    centre: list[mpq], directions: list[dict[int, mpq]], point: list[mpq] | None = None
) -> list[Polynomial]:
    """The probabilities `centre + Σ (t - point)·direction`, with one t for each direction."""
    ring = _ring(len(directions))
    flat = [ring.constant(_rational(share)) for share in centre]
    for number, direction in enumerate(directions):
        unknown = ring.gen(number) - _rational(point[number] if point else mpq())
        for at, rate in direction.items():
            flat[at] += unknown * _rational(rate)
    return flat


def vanish_at_root(
    known: list[Polynomial],
    unproved: Iterable[Polynomial],
    reach: mpq,
    point: list[mpq] | None = None,
) -> bool:
    """True only if every unproved polynomial is zero at the root of the known ones. The caller has
    shown that those have one root with every t within `reach` of `point`, which is 0 by default."""
    divisors: list[Polynomial] = []
    for polynomial in known:
        divisors += filter(None, [_remainder(polynomial, divisors)])
    return all(
        not _remainder(gap, divisors) or _is_zero(gap, known, point or [mpq()] * len(known), reach)
        for gap in unproved
    )


def _remainder(polynomial: Polynomial, divisors: list[Polynomial]) -> Polynomial:
    """It stops early if the terms multiply, since one division cannot be interrupted."""
    while polynomial:
        before = polynomial
        for divisor in divisors:
            check_cancelled()
            if len(polynomial) > _MOST_TERMS:
                return polynomial
            polynomial %= divisor
        if polynomial == before:
            break
    return polynomial


def _is_zero(gap: Polynomial, known: list[Polynomial], point: list[mpq], reach: mpq) -> bool:
    with no_forks():
        from solvers.n_player.zero_bound import is_zero_at_root  # it imports flint

    needed = _equations_fixing(_unknowns(gap), known)
    used = sorted(_unknowns(gap).union(*map(_unknowns, needed)))
    if not used or len(used) != len(needed):
        return False
    ring = _ring(len(used))
    renamed = dict(zip(used, ring.gens(), strict=True))
    images = [renamed.get(at, ring.constant(0)) for at in range(len(known))]
    gap, *needed = (one.compose(*images, ctx=ring) for one in (gap, *needed))
    return is_zero_at_root(gap, needed, [_rational(point[at]) for at in used], _rational(reach))


def _equations_fixing(unknowns: set[int], known: list[Polynomial]) -> list[Polynomial]:
    """In a linear system with the same pattern and random coefficients, the inverse shows which
    equations each unknown depends on."""
    from flint import nmod_mat

    rng, pattern = random.Random(0), nmod_mat(len(known), len(known), _PRIME)
    for row, polynomial in enumerate(known):
        for at in _unknowns(polynomial):
            pattern[row, at] = rng.randrange(1, _PRIME)
    inverse = pattern.inv()
    return [one for row, one in enumerate(known) if any(inverse[at, row] for at in unknowns)]


def _unknowns(polynomial: Polynomial) -> set[int]:
    return {at for at, degree in enumerate(polynomial.degrees()) if degree > 0}


def _ring(count: int) -> Any:
    with no_forks():
        from flint import fmpq_mpoly_ctx  # slow to import, and only ties need it

    return fmpq_mpoly_ctx.get(("t", count), "degrevlex")


def _rational(value: mpq) -> Any:
    from flint import fmpq

    return fmpq(int(value.numerator), int(value.denominator))
