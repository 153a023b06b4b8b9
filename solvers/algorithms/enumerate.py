"""Every extreme equilibrium, as they are found."""

from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

from solvers.enumeration.catalogue import Catalogue
from solvers.enumeration.components import components
from solvers.enumeration.exhaustive import Source, by_branching, by_vertices, fits_branching
from solvers.enumeration.harvest import Harvest, pure_equilibria
from solvers.exact.faces import FaceTooLarge
from solvers.game import Game
from solvers.kernels.meter import QUANTUM_NS, may_step
from solvers.profile import Profile
from solvers.search import Candidate, Options, Search

_EXHAUSTIBLE = 26  # with more actions each, a generic game has too many vertices
_MOST_CANDIDATES = 10  # in one turn, since the driver measures each exactly


class EnumerateOptions(Options):
    max_equilibria: int = Field(10_000, ge=1, le=100_000, description="Stop with this many.")
    pure_only: bool = Field(False, description="List the pure equilibria only.")
    order_by: Literal["found", "welfare", "row_payoff", "column_payoff"] = Field(
        "found", description="The order of the list, greatest first. `best` is the first."
    )

    @property
    def can_race(self) -> bool:
        return False

    def first_findings(self) -> dict[str, Any]:
        return {"ranking": [], "components": [], "complete": False}


@dataclass
class _Member:
    source: Source
    share: float
    is_exhaustive: bool
    spent: float = 0


class Enumerate(Search):
    stops_at_first = movable = False

    def __init__(self, game: Game, options: EnumerateOptions, seed: int, exact: bool) -> None:
        super().__init__()
        self._catalogue = Catalogue(options.order_by, options.max_equilibria)
        self.equilibria = self._catalogue.equilibria
        self._complete = False
        meter, small = self.meter, min(game.shape) <= _EXHAUSTIBLE
        self._members = [_Member(pure_equilibria(game, meter), 4, options.pure_only)]
        if options.pure_only:
            return
        self._members.append(_Member(by_vertices(game, meter), 3 if small else 1, True))
        if not exact:
            harvest = Harvest(game, seed, meter)
            self._members.append(_Member(harvest.by_paths(), 0.5 if small else 12, False))
            self._members.append(_Member(harvest.by_walking(), 0.1 if small else 3, False))
            if fits_branching(game):
                self._members.append(_Member(by_branching(game, meter), 12 if small else 1, True))

    def work(self) -> list[Candidate]:
        member = min(self._members, key=lambda member: member.spent / member.share)
        candidates: list[Candidate] = []
        try:
            while may_step(self.meter) and len(candidates) < _MOST_CANDIDATES:
                candidate = next(member.source)
                if candidate and not self._catalogue.knows(candidate):
                    candidates.append(candidate)
        except StopIteration:
            # Its last candidates are not in the catalogue yet; it will be asked again.
            if not candidates:
                self._complete = member.is_exhaustive
                self._members.remove(member)
        except FaceTooLarge:
            self._members.remove(member)
        member.spent += QUANTUM_NS - self.meter["work_left"]
        self.exhausted = self._complete or not self._members
        return candidates

    def prefers(self, equilibrium: Profile) -> bool:
        comes_first = self._catalogue.add(equilibrium)
        self.exhausted |= self._catalogue.is_full
        return comes_first

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return "budget" if self._catalogue.is_full else "exhausted"

    def findings(self) -> dict[str, Any]:
        ranking = self._catalogue.ranking()
        grouped = components(self._catalogue.pairs(ranking))
        return {"ranking": ranking, "components": grouped, "complete": self._complete}
