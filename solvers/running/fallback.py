"""The search for a request, and what joins it when floats fail."""

from collections.abc import Callable
from functools import partial

from solvers.algorithms.auto.rescaling import Rescaling
from solvers.algorithms.auto.schedule import Auto
from solvers.algorithms.lemke import finish_exactly
from solvers.games.game import Game
from solvers.games.profile import Profile
from solvers.proof.float_measures import uniform_profile
from solvers.running.registry import ALGORITHMS
from solvers.running.request import Request
from solvers.searching.findings import Findings
from solvers.searching.portfolio import Member, Portfolio
from solvers.searching.search import Options, Search


def new_search(
    game: Game, request: Request, options: Options, best: Callable[[], Profile | None]
) -> Search:
    algorithm = ALGORITHMS[request.algorithm]
    start = partial(algorithm.start, game, options, request.seed)
    if request.arithmetic != "auto" or algorithm.always_proves:
        return start(request.arithmetic == "exact")

    def finish() -> Search:
        profile = best() or uniform_profile(game)
        return finish_exactly(game, profile.x, profile.y)

    # An algorithm that can pivot exactly must end where its own path does. `auto` may end anywhere.
    rescuers: list[Callable[[], Search]] = [
        partial(start, True) if algorithm.pivots_exactly else finish
    ]
    if request.algorithm == "auto":
        rescuers += [
            finish,
            partial(Rescaling, game, partial(Auto, seed=request.seed, exact=False)),
        ]
    return ExactFallback(partial(start, False), rescuers)


class ExactFallback(Portfolio):
    """A float search, joined by exact ones once floats have failed it or a proof."""

    def __init__(self, floats: Callable[[], Search], exact: list[Callable[[], Search]]) -> None:
        rescuers = {f"rescuer {i}": Member(build) for i, build in enumerate(exact)}
        super().__init__(rescuers | {"floats": Member(floats)})

    @property
    def stops_at_first(self) -> bool:  # type: ignore[override]
        return self.members["floats"].started().stops_at_first

    def prefers(self, equilibrium: Profile) -> bool:
        return self.members["floats"].started().prefers(equilibrium)

    def findings(self) -> Findings:
        return self.members["floats"].started().findings()

    def choose(self) -> Member | None:
        floats = self.members["floats"]
        if not (self.floats_failed or floats.started().floats_failed):
            return None if floats.exhausted else floats
        if not (first := self.members["rescuer 0"]).turns:
            floats.turns = 0  # share from here on; the rescuers are owed nothing
            return first
        return self.fairest(dict.fromkeys(self.members, 1.0) | {"floats": len(self.members) - 1})
