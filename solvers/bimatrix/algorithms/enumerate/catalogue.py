"""The equilibria found so far, each once."""

from collections.abc import Callable

from gmpy2 import divexact, gcd, mpq, mpz

from solvers.bimatrix.candidate import PairCandidate
from solvers.core.exact_profile import payoffs_of, weights_of
from solvers.core.profile import Profile
from solvers.core.rationals import Weights

_MOST_BYTES = 128 * 2**20  # of JSON, roughly
ORDERS: dict[str, Callable[..., mpq]] = {  # of each player's payoff
    "found": lambda *payoffs: mpq(),
    "welfare": lambda *payoffs: sum(payoffs),
    "row_payoff": lambda row, *others: row,
    "column_payoff": lambda row, column=0, *others: column,
}

_Key = tuple[mpz, ...]


def _key(weights: Weights) -> _Key:
    divisor = gcd(*weights)
    return tuple([weight and divexact(weight, divisor) for weight in weights])


def _supports(x: Weights, y: Weights) -> bytes:
    return bytes(map(bool, x + y))


class Ranking:
    """Equilibria of any form of game, and the order that `order_by` gives them."""

    def __init__(self, order_by: str, sign: int = 1) -> None:
        self.equilibria: list[Profile] = []  # in the order found
        self._merit, self._sign = ORDERS[order_by], sign
        self._merits: list[mpq] = []
        self._best = 0

    def add(self, equilibrium: Profile) -> bool:
        """True if it now comes first."""
        assert equilibrium.exact
        self.equilibria.append(equilibrium)
        self._merits.append(self._sign * self._merit(*payoffs_of(equilibrium.exact)))
        if self._merits[-1] > self._merits[self._best]:
            self._best = len(self._merits) - 1
        return self._best == len(self._merits) - 1

    def ranking(self) -> list[int]:
        """Positions in `equilibria`, best first; equals stay in the order found."""
        return sorted(range(len(self._merits)), key=self._merits.__getitem__, reverse=True)


class Catalogue(Ranking):
    def __init__(self, order_by: str, most: int, sign: int) -> None:
        super().__init__(order_by, sign)
        self._most = most
        self._names: dict[_Key, int] = {}
        self._pairs: dict[tuple[int, int], None] = {}
        self._supports: set[bytes] = set()  # quicker to ask than the pairs
        self._bytes = 0

    @property
    def is_full(self) -> bool:
        return len(self.equilibria) >= self._most or self._bytes >= _MOST_BYTES

    def knows(self, candidate: PairCandidate) -> bool:
        x, y = candidate.strategies
        if not (isinstance(x, list) and isinstance(y, list) and _supports(x, y) in self._supports):
            return False
        return (self._names.get(_key(x)), self._names.get(_key(y))) in self._pairs

    def add(self, equilibrium: Profile) -> bool:
        """True if it is new and now comes first."""
        assert equilibrium.exact
        x, y = weights_of(equilibrium.exact)
        names = self._names
        pair = names.setdefault(_key(x), len(names)), names.setdefault(_key(y), len(names))
        if self.is_full or pair in self._pairs:
            return False
        self._pairs[pair] = None
        self._supports.add(_supports(x, y))
        for weights in x, y:
            played = len(weights) - weights.count(0)
            self._bytes += 200 + 8 * len(weights) + played * (20 + 2 * max(weights).num_digits())
        return super().add(equilibrium)

    def pairs(self, ranking: list[int]) -> list[tuple[int, int]]:
        pairs = list(self._pairs)
        return [pairs[position] for position in ranking]
