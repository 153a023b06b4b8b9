"""`enumerate` on a tree: the equilibria of its reduced strategic form, as behaviour."""

from dataclasses import replace
from typing import Literal

from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.catalogue import Ranking
from solvers.bimatrix.algorithms.enumerate.components import Component
from solvers.bimatrix.algorithms.enumerate.search import EnumerateOptions, Enumeration
from solvers.core.candidate import Candidate
from solvers.core.errors import InputTooLarge
from solvers.core.exact_profile import flat_of
from solvers.core.profile import Profile
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.trees.algorithms.methods import behaviour_from
from solvers.trees.algorithms.perfect_listing import PerfectListing
from solvers.trees.algorithms.strategic_listing import LISTABLE, StrategicListing
from solvers.trees.algorithms.subgame_perfect import check_stages
from solvers.trees.game import Tree, sequence_form
from solvers.trees.strategic import ReducedForm
from solvers.trees.subgames import is_one_stage

_NOT_ALL_PERFECT = (
    "This list is of the strategic form. Subgame perfect equilibria may lie between these, or "
    "differ from them where play never comes, and every tree has at least one. To list those, set "
    "options.subgame_perfect=true."
)


def check_listing(tree: Tree, options: EnumerateOptions) -> None:
    game = sequence_form(tree)
    if options.subgame_perfect:
        check_stages(game)
        return
    try:
        ReducedForm(game, LISTABLE)
    except InputTooLarge as error:
        hint = ". With options.subgame_perfect=true, it is listed one subgame at a time"
        raise (error if is_one_stage(game) else InputTooLarge(f"{error}{hint}")) from None


def start_listing(tree: Tree, options: EnumerateOptions, seed: int, precision: Precision) -> Search:
    if options.subgame_perfect:
        return PerfectListing(tree, options, seed)
    return TreeListing(tree, options, seed, precision)


class TreeListing(Search):
    """Several mixes of strategies can be one behaviour, which is listed once."""

    stops_at_first = movable = False
    lists_equilibria = True

    def __init__(
        self, tree: Tree, options: EnumerateOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__()
        self._game = sequence_form(tree)
        unordered = options.model_copy(update={"order_by": "found"})
        self._listing = StrategicListing(self._game, tree.players, unordered, seed, precision)
        self._inner, self._is_one_stage = self._listing.search, is_one_stage(self._game)
        self._ranking = Ranking(options.order_by)
        self.equilibria: list[Profile] = self._ranking.equilibria
        self._places: dict[tuple[mpq, ...], int] = {}  # by behaviour
        self._behaviours: list[tuple[mpq, ...]] = []  # of the inner search's equilibria

    def work(self) -> list[Candidate]:
        candidates = []
        for profile in self._listing.take(self.delegate(self._inner)):
            behaviour = behaviour_from(self._game, self._listing.realization_plan(profile))
            self._behaviours.append(tuple(behaviour))
            candidates.append(Candidate(behaviour, profile.found_by))
        self.exhausted = self._inner.exhausted
        return candidates

    def prefers(self, equilibrium: Profile) -> bool:
        assert equilibrium.exact
        if (behaviour := tuple(flat_of(equilibrium.exact))) in self._places:
            return False
        self._places[behaviour] = len(self.equilibria)
        return self._ranking.add(equilibrium)

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return self._inner.ending(has_equilibrium)

    def remark(self) -> str | None:
        sentences = [] if self._is_one_stage else [_NOT_ALL_PERFECT]
        if reason := self._inner.remark():
            sentences.insert(0, f"This tree could not be listed in full. {reason}")
        return " ".join(sentences) or None

    def findings(self) -> Enumeration:
        inner, order = self._inner.findings(), self._ranking.ranking()
        positions = {place: at for at, place in enumerate(order)}
        # The deadline may have come before the driver judged one, which then has no place.
        judged = {
            at: positions[self._places[behaviour]]
            for at, behaviour in enumerate(self._behaviours)
            if behaviour in self._places
        }

        def moved(members: list[int]) -> list[int]:
            return sorted({judged[at] for at in members if at in judged})

        components = [
            Component(moved(one.equilibria), one.nash_subsets and [*map(moved, one.nash_subsets)])
            for one in inner.components or ()
            if moved(one.equilibria)
        ]
        return replace(
            inner,
            equilibria=[self.equilibria[at] for at in order],
            components=sorted(components, key=lambda one: one.equilibria),
            complete=inner.complete and len(judged) == len(self._inner.equilibria),
        )
