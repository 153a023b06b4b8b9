"""The positive roots of polynomials in one unknown, exactly, by Descartes' rule of signs (Collins
and Akritas, 1976). Polynomials are FLINT's `fmpq_poly`, and numbers its `fmpq`."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly

Spend = Callable[[float], object]  # told the estimated nanoseconds of each operation; may raise


class Root:
    """The only root that an irreducible polynomial has from `low` to `high`. If it is rational they
    are equal, and otherwise neither is a root."""

    def __init__(self, polynomial: Any, low: Any, high: Any, spend: Spend) -> None:
        self.polynomial, self.low, self.high, self._spend = polynomial, low, high, spend

    @property
    def is_rational(self) -> bool:
        return bool(self.low == self.high)

    def narrow(self) -> None:
        self._spend(10_000 + (1000 + 10 * self.low.height_bits()) * self.polynomial.degree())
        middle = _middle(self.low, self.high)
        if sign(self.polynomial(middle)) == sign(self.polynomial(self.low)):
            self.low = middle
        else:
            self.high = middle

    def sign_of(self, polynomial: Any) -> int:
        """Of its value at this root. A remainder that is not zero shares no root with ours."""
        if self.is_rational:
            return sign(polynomial(self.low))
        if not polynomial % self.polynomial:
            return 0
        while _sign_changes(polynomial, self.low, self.high, self._spend):
            self.narrow()
        return sign(polynomial(_middle(self.low, self.high)))


def sign(number: Any) -> int:
    return (number > 0) - (number < 0)


def rational(value: Any, spend: Spend) -> Root:
    return Root(fmpq_poly([-value, 1]), value, value, spend)


def positive_roots(polynomials: Iterable[Any], spend: Spend) -> list[Root]:
    """Of any of these, each once and in order. Their intervals do not touch."""
    factors: dict[str, Any] = {}
    for polynomial in polynomials:
        spend(_cost(polynomial))
        factors |= {str(factor): factor for factor, _ in polynomial.factor()[1]}
    roots = [root for factor in factors.values() for root in _isolated(factor, spend)]
    while True:
        roots.sort(key=lambda root: root.low)
        touching = [pair for pair in pairwise(roots) if pair[0].high >= pair[1].low]
        if not touching:
            return roots
        for pair in touching:
            max(pair, key=lambda root: root.high - root.low).narrow()


def between(roots: list[Root]) -> list[Any]:
    """A simple fraction in each of the open intervals into which these cut the positive numbers."""
    lows, highs = [fmpq(0), *(root.high for root in roots)], [root.low for root in roots]
    return [*map(_simplest, lows, [*highs, lows[-1] + 2])]


def _isolated(factor: Any, spend: Spend) -> Iterator[Root]:
    """`factor` is irreducible, so unless it is linear it has no rational root."""
    if factor.degree() == 1:
        if (value := -factor[0] / factor[1]) > 0:
            yield rational(value, spend)
        return
    total = sum(map(abs, factor.coeffs()))  # for Cauchy's bounds
    least, most = ((total / abs(factor[at])).ceil().bit_length() for at in (0, factor.degree()))
    waiting = [(fmpq(1, 2**least), fmpq(2**most))]
    while waiting:
        low, high = waiting.pop()
        if (changes := _sign_changes(factor, low, high, spend)) == 1:
            yield Root(factor, low, high, spend)
        elif changes:
            waiting += (low, _middle(low, high)), (_middle(low, high), high)


def _sign_changes(polynomial: Any, low: Any, high: Any, spend: Spend) -> int:
    """If this is 0 or 1, it is the number of roots strictly between `low` and `high`."""
    moved = polynomial(fmpq_poly([low, high - low]))
    spend(_cost(moved))
    coefficients = fmpq_poly(moved.coeffs()[::-1])(fmpq_poly([1, 1])).numer().coeffs()
    return sum(one != other for one, other in pairwise(c > 0 for c in coefficients if c))


def _middle(low: Any, high: Any) -> Any:
    """Of the exponents, if those are far apart."""
    gap = (high / low).floor().bit_length()
    return low * 2 ** (gap // 2) if gap > 2 else (low + high) / 2


def _simplest(low: Any, high: Any) -> Any:
    """The fraction with the least denominator that is strictly between, by continued fractions."""
    wholes = []
    while (whole := low.floor()) + 1 >= high:
        wholes.append(whole)
        nearest = 1 / (high - whole)
        low, high = nearest, 1 / (low - whole) if low > whole else nearest + 2
    found = fmpq(whole + 1)
    for whole in reversed(wholes):
        found = whole + 1 / found
    return found


def _cost(polynomial: Any) -> float:
    size = polynomial.length()
    return 30_000 + size * (4000 + size * polynomial.numer().height_bits() / 4)
