"""`enumerate` on a tree: the extreme equilibria of its reduced strategic form, as behaviour."""

from dataclasses import replace
from typing import Literal

from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.components import Component
from solvers.bimatrix.algorithms.enumerate.search import Enumerate, EnumerateOptions, Enumeration
from solvers.bimatrix.judging import judge
from solvers.core.candidate import Candidate
from solvers.core.errors import InputTooLarge, InvalidInput
from solvers.core.exact_profile import flat_of, weights_of
from solvers.core.profile import Profile
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.trees.algorithms.methods import behaviour_from
from solvers.trees.algorithms.perfect_listing import PerfectListing
from solvers.trees.algorithms.subgame_perfect import LISTABLE, check_stages
from solvers.trees.game import Tree, sequence_form, strategic_game
from solvers.trees.strategic import ReducedForm
from solvers.trees.subgames import is_one_stage

_NOT_ALL_PERFECT = (
    "This list is of the strategic form. Subgame perfect equilibria may lie between these, or "
    "differ from them where play never comes, and every tree has at least one. To list those, set "
    "options.subgame_perfect=true."
)


def check_listing(tree: Tree, options: EnumerateOptions) -> None:
    if len(tree.players) > 2:
        raise InvalidInput(
            f"enumerate takes a tree of two players, and this has {len(tree.players)}; use auto"
        )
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
        self._game, self._reduced = sequence_form(tree), ReducedForm(sequence_form(tree), LISTABLE)
        self._matrices = strategic_game(self._reduced, tree.players)
        self._is_one_stage = is_one_stage(self._game)
        self._inner = Enumerate(self._matrices, options, seed, precision)
        self.equilibria: list[Profile] = []
        self._places: dict[tuple[mpq, ...], int] = {}  # by behaviour
        self._behaviours: list[tuple[mpq, ...]] = []  # of the inner search's equilibria
        self._first: tuple[mpq, ...] | None = None

    def work(self) -> list[Candidate]:
        candidates = []
        for candidate in self.delegate(self._inner):
            for profile, is_equilibrium in judge(self._matrices, candidate, "auto", None):
                comes_first = is_equilibrium and self._inner.prefers(profile)
                if profile.exact and len(self._inner.equilibria) > len(self._behaviours):
                    plan = self._reduced.realization_plan(weights_of(profile.exact))
                    behaviour = behaviour_from(self._game, [*map(mpq, plan)])
                    self._behaviours.append(tuple(behaviour))
                    self._first = self._behaviours[-1] if comes_first else self._first
                    candidates.append(Candidate(behaviour, profile.found_by))
        self.exhausted = self._inner.exhausted
        return candidates

    def prefers(self, equilibrium: Profile) -> bool:
        assert equilibrium.exact
        behaviour = tuple(flat_of(equilibrium.exact))
        if self._places.setdefault(behaviour, len(self.equilibria)) == len(self.equilibria):
            self.equilibria.append(equilibrium)
        return behaviour == self._first

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return self._inner.ending(has_equilibrium)

    def remark(self) -> str | None:
        return None if self._is_one_stage else _NOT_ALL_PERFECT

    def findings(self) -> Enumeration:
        inner = self._inner.findings()
        found_at = {id(profile): at for at, profile in enumerate(self._inner.equilibria)}
        ranked = (found_at[id(profile)] for profile in inner.equilibria or ())
        # The deadline may have come before the driver judged one, which then has no place.
        places = [
            self._places.get(self._behaviours[at]) if at < len(self._behaviours) else None
            for at in ranked
        ]
        order = [*dict.fromkeys([*places, *range(len(self.equilibria))])]
        positions = {place: at for at, place in enumerate(p for p in order if p is not None)}

        def moved(members: list[int]) -> list[int]:
            return sorted({positions[place] for at in members if (place := places[at]) is not None})

        components = [
            Component(moved(one.equilibria), one.nash_subsets and [*map(moved, one.nash_subsets)])
            for one in inner.components or ()
            if moved(one.equilibria)
        ]
        equilibria = [self.equilibria[at] for at in positions]
        return replace(inner, equilibria=equilibria, components=components)
