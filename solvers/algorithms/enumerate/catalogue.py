"""The equilibria found so far, each once."""

from collections.abc import Callable

from gmpy2 import gcd, mpq, mpz

from solvers.games.profile import Profile, Weights, weights_of
from solvers.proof.candidate import Candidate

_MOST_BYTES = 32 * 2**20  # of JSON, roughly
ORDERS: dict[str, Callable[[Profile], mpq]] = {
    "found": lambda _: mpq(),
    "welfare": lambda profile: sum(map(mpq, profile.payoffs)),
    "row_payoff": lambda profile: mpq(profile.payoffs[0]),
    "column_payoff": lambda profile: mpq(profile.payoffs[1]),
}

_Key = tuple[tuple[int, mpz], ...]


def _key(weights: Weights) -> _Key:
    divisor = gcd(*weights)
    return tuple((action, weight // divisor) for action, weight in enumerate(weights) if weight)


class Catalogue:
    def __init__(self, order_by: str, most: int, sign: int) -> None:
        self.equilibria: list[Profile] = []  # in the order found
        self._merit, self._most, self._sign = ORDERS[order_by], most, sign
        self._merits: list[mpq] = []
        self._best = 0
        self._names: dict[_Key, int] = {}
        self._pairs: dict[tuple[int, int], None] = {}
        self._bytes = 0

    @property
    def is_full(self) -> bool:
        return len(self.equilibria) >= self._most or self._bytes >= _MOST_BYTES

    def knows(self, candidate: Candidate) -> bool:
        x, y = candidate[:2]
        return isinstance(x, list) and isinstance(y, list) and self._has((x, y))

    def _has(self, strategies: tuple[Weights, Weights]) -> bool:
        return tuple(self._names.get(_key(weights)) for weights in strategies) in self._pairs

    def add(self, equilibrium: Profile) -> bool:
        """True if it is new and now comes first."""
        assert equilibrium.exact
        strategies = weights_of(equilibrium.exact)
        if self.is_full or self._has(strategies):
            return False
        x, y = (self._names.setdefault(_key(weights), len(self._names)) for weights in strategies)
        self._pairs[x, y] = None
        self.equilibria.append(equilibrium)
        self._merits.append(self._sign * self._merit(equilibrium))
        for weights in strategies:
            self._bytes += 200 + sum(8 + (20 + 2 * w.num_digits() if w else 0) for w in weights)
        if self._merits[-1] > self._merits[self._best]:
            self._best = len(self._merits) - 1
        return self._best == len(self._merits) - 1

    def ranking(self) -> list[int]:
        """Positions in `equilibria`, best first; equals stay in the order found."""
        return sorted(range(len(self._merits)), key=self._merits.__getitem__, reverse=True)

    def pairs(self, ranking: list[int]) -> list[tuple[int, int]]:
        pairs = list(self._pairs)
        return [pairs[position] for position in ranking]
