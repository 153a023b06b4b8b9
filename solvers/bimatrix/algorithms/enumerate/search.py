"""Every extreme equilibrium (after Avis, Rosenberg, Savani and von Stengel, 2010).

An extreme equilibrium is a pair of vertices of the best-response polytopes that has every label.
Several sources of them take turns. Those in `exhaustive.py`, `both_polytopes.py` and
`optimal_faces.py` find them all, and `heuristics.py` finds many early. `faces.py` lists a face's
vertices, `catalogue.py` holds the list, and `components.py` groups it.

Invariant: each one listed is proved and listed once. The list is called complete only when an
exhaustive source has run to its end.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

from pydantic import Field

from solvers.bimatrix.algorithms.enumerate.both_polytopes import (
    by_both_polytopes,
    fits_both_polytopes,
)
from solvers.bimatrix.algorithms.enumerate.catalogue import Catalogue
from solvers.bimatrix.algorithms.enumerate.components import Component, components
from solvers.bimatrix.algorithms.enumerate.exhaustive import (
    Source,
    by_branching,
    by_vertices,
    fits_branching,
)
from solvers.bimatrix.algorithms.enumerate.faces import FaceTooLarge
from solvers.bimatrix.algorithms.enumerate.heuristics import Heuristics, pure_equilibria
from solvers.bimatrix.algorithms.enumerate.optimal_faces import by_optimal_faces
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.structure import is_constant_sum
from solvers.core.profile import Profile
from solvers.engine.algorithm import bad_option
from solvers.engine.findings import Findings, finding
from solvers.engine.precision import Precision
from solvers.engine.scheduler import Share, next_due
from solvers.engine.search import Options, Search
from solvers.kernels.vectors.meter import may_step

_EXHAUSTIBLE = 26  # with more actions each, a generic game has too many vertices
_FAVOURED = 400  # the share of a source that is by far the quickest where it applies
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
        "Only from `enumerate`: the equilibria that were sought. It is `all`, `pure`, `subgame "
        "perfect` or `pure subgame perfect`. Of two players' mixed ones, the extreme ones are "
        "listed."
    )


class EnumerateOptions(Options):
    max_equilibria: int = Field(10_000, ge=1, le=100_000, description="Stop with this many.")
    pure_only: bool = Field(False, description="List the pure equilibria only.")
    subgame_perfect: bool = Field(
        False, description="In a tree, list the subgame perfect ones only."
    )
    order_by: Literal["found", "welfare", "row_payoff", "column_payoff"] = Field(
        "found", description="The order of the list, best first. `best` is the first."
    )
    can_race: ClassVar[bool] = False

    @property
    def covers(self) -> str:
        kinds = {"pure": self.pure_only, "subgame perfect": self.subgame_perfect}
        return " ".join(kind for kind, is_asked in kinds.items() if is_asked) or "all"

    def check(self, game: object) -> None:
        if self.subgame_perfect:
            raise bad_option("subgame_perfect", "applies only to a tree")

    def first_findings(self) -> Enumeration:
        return Enumeration(equilibria=[], components=[], complete=False, covers=self.covers)


class _Lister(NamedTuple):
    source: Source
    is_exhaustive: bool


def _member(source: Source, share: float, is_exhaustive: bool) -> Share[_Lister]:
    return Share(_Lister(source, is_exhaustive), share)


class Enumerate(Search):
    stops_at_first = movable = False
    lists_equilibria = True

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
        self._members = [_member(pure_equilibria(game, meter), 4, options.pure_only)]
        if options.pure_only:
            return
        if precision == Precision.FLOAT and is_constant_sum(game):
            self._members.append(_member(by_optimal_faces(game, seed, meter), _FAVOURED, True))
        self._members.append(_member(by_vertices(game, meter), 3 if small else 1, True))
        if precision == Precision.FLOAT:
            heuristics = Heuristics(game, seed, meter)
            self._members.append(_member(heuristics.by_paths(), 0.5 if small else 12, False))
            self._members.append(_member(heuristics.by_walking(), 0.1 if small else 3, False))
            if fits_branching(game):
                self._members.append(_member(by_branching(game, meter), 12 if small else 1, True))

    def work(self) -> list[PairCandidate]:
        self._notice_plenty()
        member = next_due(self._members)
        candidates: list[PairCandidate] = []
        try:
            while may_step(self.meter) and len(candidates) < _MOST_CANDIDATES:
                candidate = next(member.work.source)
                if candidate and not self._catalogue.knows(candidate):
                    candidates.append(candidate)
        except StopIteration:
            # Its last candidates are not in the catalogue yet; it will be asked again.
            if not candidates:
                self._complete = member.work.is_exhaustive
                self._members.remove(member)
        except FaceTooLarge:
            self._members.remove(member)
        member.charge(self.last_cost)
        self.exhausted = self._complete or not self._members
        return candidates

    def _notice_plenty(self) -> None:
        """Branching is slow if equilibria are plentiful, so then list both polytopes too."""
        found, spent = len(self.equilibria), sum(member.spent for member in self._members)
        if found >= _PLENTY and spent < _PLENTIFUL_NS * found and not self._has_tried_both:
            self._has_tried_both = True
            if fits_both_polytopes(self._game):
                source = by_both_polytopes(self._game, self.meter)
                self._members.append(_member(source, _FAVOURED, True))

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
