"""The equilibria that the judge has proved so far, each once."""

from collections.abc import Sequence
from itertools import compress

from gmpy2 import mpq

from solvers.core.candidate import RADIUS
from solvers.core.exact_profile import flat_of
from solvers.core.profile import Profile
from solvers.n_player.enumeration.supports import Support


class Catalogue:
    """A box keeps to its centre's support, so each equilibrium is filed under its true support."""

    def __init__(self, parts: list[slice]) -> None:
        self._parts = parts
        self._filed: dict[Support, list[tuple[Sequence[mpq], bool]]] = {}

    def count(self, support: Support) -> int:
        """It has at least so many."""
        return len(self._filed.get(support, ()))

    def support_of(self, flat: Sequence[mpq]) -> Support:
        mixes = (flat[part] for part in self._parts)
        return tuple((*compress(range(len(mix)), mix),) for mix in mixes)

    def may_hold(self, flat: Sequence[mpq], has_radius: bool) -> bool:
        """Two points may stand for one equilibrium if their boxes could meet."""
        return any(
            max(abs(a - b) for a, b in zip(flat, other, strict=True))
            <= RADIUS * (has_radius + its_own)
            for other, its_own in self._filed.get(self.support_of(flat), ())
        )

    def add(self, equilibrium: Profile) -> bool:
        """False unless it is surely new."""
        assert equilibrium.exact and equilibrium.certified
        entry = flat_of(equilibrium.exact), bool(equilibrium.radius)
        if self.may_hold(*entry):
            return False
        self._filed.setdefault(self.support_of(entry[0]), []).append(entry)
        return True
