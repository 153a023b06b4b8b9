"""`enumerate` with `subgame_perfect`."""

import contextlib
import math
from functools import partial
from typing import Literal, NamedTuple

from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.catalogue import Ranking
from solvers.bimatrix.algorithms.enumerate.components import Component
from solvers.bimatrix.algorithms.enumerate.search import EnumerateOptions, Enumeration
from solvers.core.candidate import Candidate
from solvers.core.exact_profile import flat_of
from solvers.core.profile import Profile
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.refinement import Effort, OutOfEffort
from solvers.trees.algorithms.subgame_perfect import Induction
from solvers.trees.game import Tree, sequence_form
from solvers.trees.sequences import SequenceForm

_GROWTH = 16  # of the lists from one round to the next, so that the first equilibria come soon
_FIRST_TURNS = 8
_MOST_PROBABILITIES = 5 * 10**6  # of all that are listed, which is about 128 MB of JSON
_NOT_EXHAUSTIVE = (
    "Some subgame has infinitely many equilibria that differ in payoff, and earlier play turns on "
    "them. Only its extreme ones were tried, so there may be other subgame perfect equilibria."
)


class _Round(NamedTuple):
    groups: list[list[int]]
    reasons: list[str]  # why the list cannot be complete


class PerfectListing(BackgroundSearch):
    stops_at_first, lists_equilibria = False, True

    def __init__(self, tree: Tree, options: EnumerateOptions, seed: int) -> None:
        super().__init__(tree)
        self._form, self._options, self._seed = sequence_form(tree), options, seed
        self._most = min(options.max_equilibria, 1 + _MOST_PROBABILITIES // tree.size)
        self._players, self._ranking = tree.players, Ranking(options.order_by)
        self.equilibria: list[Profile] = self._ranking.equilibria
        self._behaviours: set[tuple[mpq, ...]] = set()
        self._round, self._is_cut = _Round([], []), True

    def fits_a_thread(self) -> bool:
        return True

    def task(self) -> BackgroundTask:
        pure_only = self._options.pure_only
        return partial(_list, self._form, self._players, pure_only, self._most, self._seed)

    def on_message(self, latest: _Round) -> None:
        self._round = latest

    def conclude(self, is_cut: bool) -> None:
        self.exhausted, self._is_cut = True, is_cut

    def prefers(self, equilibrium: Profile) -> bool:
        assert equilibrium.exact
        if (key := tuple(flat_of(equilibrium.exact))) in self._behaviours:
            return False
        self._behaviours.add(key)
        return self._ranking.add(equilibrium)

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return "budget" if self._is_cut else "exhausted"

    def remark(self) -> str | None:
        return " ".join(self._round.reasons) or None

    def findings(self) -> Enumeration:
        order = self._ranking.ranking()
        places = {found: place for place, found in enumerate(order)}
        groups = [
            sorted(places[at] for at in group if at in places) for group in self._round.groups
        ]
        grouped = {place for group in groups for place in group}
        groups += ([place] for place in range(len(order)) if place not in grouped)
        components = [Component(one, None if one[1:] else [one]) for one in sorted(groups) if one]
        return Enumeration(
            [self.equilibria[at] for at in order],
            [] if self._options.pure_only else components,
            not (self._is_cut or self._round.reasons),
            self._options.covers,
        )


def _list(
    game: SequenceForm, players: list[str], pure_only: bool, most: int, seed: int, channel: Channel
) -> bool:
    """Whether the list was cut short."""
    on_step = partial(Effort(math.inf, channel).spend, 0)
    induction, length, turns = Induction(game, players, pure_only, seed, on_step), 1, _FIRST_TURNS
    offered: dict[tuple[mpq, ...], int] = {}
    with contextlib.suppress(OutOfEffort):
        while True:
            groups, is_cut = [], False
            for group in induction.groups(length, turns):
                groups.append(list[int]())
                for play in group:
                    behaviour = play.behaviour(game)
                    if (key := tuple(behaviour)) not in offered:
                        if is_cut := len(offered) == most:
                            break
                        on_step()
                        offered[key] = len(offered)
                        channel.offer(Candidate(behaviour, "enumerate"))
                    groups[-1].append(offered[key])
                if is_cut:
                    break
            channel.send("message", _Round(groups, _reasons(induction)))
            if is_cut or (induction.is_cut and length > most):
                return True
            if not (induction.is_cut or induction.is_unfinished):
                return False
            length, turns = min(_GROWTH * length, most + 1), turns + turns // 2
    return True


def _reasons(induction: Induction) -> list[str]:
    reasons = [] if induction.is_exhaustive else [_NOT_EXHAUSTIVE]
    if induction.unlistable or not induction.has_all_of_each_stage:
        reasons += filter(None, ["Some subgame could not be listed in full.", induction.unlistable])
    return reasons
