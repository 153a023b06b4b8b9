"""Every extreme equilibrium (after Avis, Rosenberg, Savani and von Stengel, 2010).

Invariant: each one listed is proved and listed once. The list is called complete only when an
exhaustive source has run to its end.
"""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from solvers.algorithms.enumerate.both_polytopes import by_both_polytopes, fits_both_polytopes
from solvers.algorithms.enumerate.catalogue import Catalogue
from solvers.algorithms.enumerate.components import Component, components
from solvers.algorithms.enumerate.exhaustive import (
    Source,
    by_branching,
    by_vertices,
    fits_branching,
)
from solvers.algorithms.enumerate.faces import FaceTooLarge
from solvers.algorithms.enumerate.harvest import Harvest, pure_equilibria
from solvers.algorithms.enumerate.optimal_faces import by_optimal_faces
from solvers.games.game import Game, players
from solvers.games.profile import Profile
from solvers.games.structure import is_constant_sum
from solvers.kernels.vectors.meter import may_step
from solvers.proof.candidate import Candidate
from solvers.searching.findings import Findings, finding
from solvers.searching.precision import Precision
from solvers.searching.search import Options, Search

_EXHAUSTIBLE = 26  # with more actions each, a generic game has too many vertices
_FAVOURED = 400
_PLENTY, _PLENTIFUL_NS = 100, 2_000_000  # equilibria, found at least so often
_MOST_CANDIDATES = 10  # in one turn, since the driver measures each exactly


@dataclass(frozen=True)
class Enumeration(Findings):
    equilibria: list[Profile] | None = finding(
        "Only from `enumerate`, in its order.", stored_as_positions="ranking"
    )
    components: list[Component] | None = finding("Only from `enumerate`.")
    complete: bool | None = finding(
        "Only from `enumerate`: it is proved that the list lacks nothing that it `covers`."
    )
    covers: str | None = finding(
        "Only from `enumerate`: the equilibria that were sought, `all` or `pure`. With `all`, "
        "the extreme ones are listed, and `components` gives the mixes of them."
    )


class EnumerateOptions(Options):
    max_equilibria: int = Field(10_000, ge=1, le=100_000, description="Stop with this many.")
    pure_only: bool = Field(False, description="List the pure equilibria only.")
    order_by: Literal["found", "welfare", "row_payoff", "column_payoff"] = Field(
        "found", description="The order of the list, best first. `best` is the first."
    )

    @property
    def can_race(self) -> bool:
        return False

    @property
    def covers(self) -> str:
        return "pure" if self.pure_only else "all"

    def first_findings(self) -> Enumeration:
        return Enumeration(equilibria=[], components=[], complete=False, covers=self.covers)


@dataclass
class _Member:
    source: Source
    share: float
    is_exhaustive: bool
    spent: float = 0


class Enumerate(Search):
    stops_at_first = movable = False

    def __init__(
        self, game: Game, options: EnumerateOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__()
        self._catalogue = Catalogue(
            options.order_by, options.max_equilibria, players(game).row.sign
        )
        self.equilibria, self._covers = self._catalogue.equilibria, options.covers
        self._game, self._complete, self._has_tried_both = game, False, options.pure_only
        meter, small = self.meter, min(game.shape) <= _EXHAUSTIBLE
        self._members = [_Member(pure_equilibria(game, meter), 4, options.pure_only)]
        if options.pure_only:
            return
        if precision == Precision.FLOAT and is_constant_sum(game):
            self._members.append(_Member(by_optimal_faces(game, seed, meter), _FAVOURED, True))
        self._members.append(_Member(by_vertices(game, meter), 3 if small else 1, True))
        if precision == Precision.FLOAT:
            harvest = Harvest(game, seed, meter)
            self._members.append(_Member(harvest.by_paths(), 0.5 if small else 12, False))
            self._members.append(_Member(harvest.by_walking(), 0.1 if small else 3, False))
            if fits_branching(game):
                self._members.append(_Member(by_branching(game, meter), 12 if small else 1, True))

    def work(self) -> list[Candidate]:
        self._notice_plenty()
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
        member.spent += self.last_cost
        self.exhausted = self._complete or not self._members
        return candidates

    def _notice_plenty(self) -> None:
        """Branching pays when equilibria are few and far between, and these are not."""
        found, spent = len(self.equilibria), sum(member.spent for member in self._members)
        if found >= _PLENTY and spent < _PLENTIFUL_NS * found and not self._has_tried_both:
            self._has_tried_both = True
            if fits_both_polytopes(self._game):
                source = by_both_polytopes(self._game, self.meter)
                self._members.append(_Member(source, _FAVOURED, True))

    def prefers(self, equilibrium: Profile) -> bool:
        comes_first = self._catalogue.add(equilibrium)
        self.exhausted |= self._catalogue.is_full
        return comes_first

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return "budget" if self._catalogue.is_full else "exhausted"

    def findings(self) -> Enumeration:
        ranking = self._catalogue.ranking()
        grouped = components(self._catalogue.pairs(ranking))
        listed = [self.equilibria[at] for at in ranking]
        return Enumeration(listed, grouped, self._complete, self._covers)
