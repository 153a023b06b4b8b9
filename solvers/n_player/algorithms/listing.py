"""Every pure equilibrium of three or more players."""

from typing import Literal

from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.search import EnumerateOptions, Enumeration
from solvers.core.candidate import Candidate
from solvers.core.errors import InvalidInput
from solvers.core.exact_profile import payoffs_of
from solvers.core.profile import Profile
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.n_player.algorithms.pure import as_flat, pure_equilibria
from solvers.n_player.game import NPlayerGame, tensors_of

_AT_ONCE = 10  # the driver measures each exactly
_COUNTED = {
    "found": slice(0),
    "welfare": slice(None),
    "row_payoff": slice(1),
    "column_payoff": slice(1, 2),
}


def check_listing(game: NPlayerGame, options: EnumerateOptions) -> None:
    options.check(game)
    if not options.pure_only:
        raise InvalidInput(
            "of a game of three or more players, enumerate lists only the pure equilibria; set "
            "options.pure_only"
        )


def start_listing(
    game: NPlayerGame, options: EnumerateOptions, seed: int, precision: Precision
) -> Search:
    return PureListing(game, options, seed, precision)


class PureListing(Search):
    stops_at_first = movable = False

    def __init__(
        self, game: NPlayerGame, options: EnumerateOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__()
        self._tensors, self._options = tensors_of(game), options
        self._found, self._offered = pure_equilibria(self._tensors), 0
        self.equilibria: list[Profile] = []
        self._merits: dict[tuple[int, ...], mpq] = {}  # by profile, in the order listed
        self._best: mpq | None = None

    def work(self) -> list[Candidate]:
        count = min(_AT_ONCE, int(self.meter["step_limit"]) - self.steps)
        some = self._found[self._offered : self._offered + count]
        self._offered += len(some)
        self.meter["steps"] += len(some)
        self.exhausted = not len(some)
        return [Candidate(as_flat(self._tensors, actions), "pure") for actions in some]

    def prefers(self, equilibrium: Profile) -> bool:
        assert equilibrium.exact
        key = tuple(mix.index(1) for mix in equilibrium.strategies)
        if key in self._merits or len(self._merits) == self._options.max_equilibria:
            return False
        payoffs = payoffs_of(equilibrium.exact)[_COUNTED[self._options.order_by]]
        merit = self._merits[key] = self._tensors.sign * sum(payoffs)
        self.equilibria.append(equilibrium)
        self.exhausted |= len(self._merits) == self._options.max_equilibria
        comes_first = self._best is None or merit > self._best
        self._best = merit if comes_first else self._best
        return comes_first

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return "exhausted" if len(self.equilibria) == len(self._found) else "budget"

    def findings(self) -> Enumeration:
        merits = [*self._merits.values()]
        order = sorted(range(len(merits)), key=merits.__getitem__, reverse=True)
        listed = [self.equilibria[at] for at in order]
        return Enumeration(listed, [], len(listed) == len(self._found), self._options.covers)
