"""`enumerate` with `subgame_perfect`."""

import contextlib
import math
from functools import partial
from typing import Literal

from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.catalogue import ORDERS
from solvers.bimatrix.algorithms.enumerate.components import Component
from solvers.bimatrix.algorithms.enumerate.search import EnumerateOptions, Enumeration
from solvers.core.candidate import Candidate
from solvers.core.exact_profile import flat_of, payoffs_of
from solvers.core.profile import Profile
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.refinement import Effort, OutOfEffort
from solvers.trees.algorithms.subgame_perfect import Induction
from solvers.trees.game import Tree, sequence_form
from solvers.trees.sequences import SequenceForm

_GROWTH = 16  # of the lists from one round to the next, so that the first equilibria come soon
_MOST_PROBABILITIES = 5 * 10**6  # of all that are listed, which is about 128 MB of JSON
_NOT_EXHAUSTIVE = (
    "Some subgame has infinitely many equilibria that differ in payoff, and earlier play turns on "
    "them. Only its extreme ones were tried, so there may be other subgame perfect equilibria."
)


class PerfectListing(BackgroundSearch):
    stops_at_first, lists_equilibria = False, True

    def __init__(self, tree: Tree, options: EnumerateOptions, seed: int) -> None:
        super().__init__(tree)
        self._form, self._options, self._seed = sequence_form(tree), options, seed
        self._most = min(options.max_equilibria, 1 + _MOST_PROBABILITIES // tree.size)
        self.equilibria: list[Profile] = []
        self._merits: dict[tuple[mpq, ...], mpq] = {}  # by behaviour, in the order listed
        self._best: mpq | None = None
        self._groups: list[list[int]] = []
        self._is_cut, self._is_exhaustive = True, True

    def fits_a_thread(self) -> bool:
        return True

    def task(self) -> BackgroundTask:
        return partial(_list, self._form, self._options.pure_only, self._most, self._seed)

    def on_message(self, groups: list[list[int]]) -> None:
        self._groups = groups

    def conclude(self, result: tuple[bool, bool] | None) -> None:
        self.exhausted = True
        self._is_cut, self._is_exhaustive = result or (True, True)

    def prefers(self, equilibrium: Profile) -> bool:
        assert equilibrium.exact
        if (key := tuple(flat_of(equilibrium.exact))) in self._merits:
            return False
        payoffs = [*payoffs_of(equilibrium.exact), mpq()][:2]
        merit = self._merits[key] = ORDERS[self._options.order_by](*payoffs)
        self.equilibria.append(equilibrium)
        if comes_first := self._best is None or merit > self._best:
            self._best = merit
        return comes_first

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        return "budget" if self._is_cut else "exhausted"

    def remark(self) -> str | None:
        return None if self._is_exhaustive else _NOT_EXHAUSTIVE

    def findings(self) -> Enumeration:
        merits = [*self._merits.values()]
        order = sorted(range(len(merits)), key=merits.__getitem__, reverse=True)
        places = {found: place for place, found in enumerate(order)}
        groups = [sorted(places[at] for at in group if at in places) for group in self._groups]
        grouped = {place for group in groups for place in group}
        groups += ([place] for place in range(len(order)) if place not in grouped)
        components = [Component(one, None if one[1:] else [one]) for one in sorted(groups) if one]
        return Enumeration(
            [self.equilibria[at] for at in order],
            [] if self._options.pure_only else components,
            self._is_exhaustive and not self._is_cut,
            self._options.covers,
        )


def _list(
    game: SequenceForm, pure_only: bool, most: int, seed: int, channel: Channel
) -> tuple[bool, bool] | None:
    """Whether the list was cut short, and whether the induction was exhaustive."""
    on_step = partial(Effort(math.inf, channel).spend, 0)
    induction, length = Induction(game, pure_only, seed, on_step), 1
    offered: dict[tuple[mpq, ...], int] = {}
    with contextlib.suppress(OutOfEffort):
        while True:
            groups, is_cut = [], False
            for group in induction.groups(length):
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
            channel.send("message", groups)
            if is_cut or not induction.is_cut or length > most:
                return is_cut or induction.is_cut, induction.is_exhaustive
            length = min(_GROWTH * length, most + 1)
    return None
