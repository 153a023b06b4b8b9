"""Every subgame perfect equilibrium, by backward induction on lists.

Each subgame gets the list of its equilibria. Its stage is solved once for each way to choose among
those of the subgames within it, so only a stage's strategic form is ever built.

Where a subgame has a continuum of equilibria, its extreme ones stand for it. That loses nothing if
all of the continuum is worth the same, or if no earlier choice turns on the difference. Otherwise
an earlier player may be indifferent somewhere inside it, and the list is not called complete. Nor
is it if three players choose in one stage, and that has a continuum or an irrational equilibrium.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count, islice, product
from operator import itemgetter

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.search import EnumerateOptions
from solvers.interrupt import check_cancelled
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.trees.algorithms.strategic_listing import LISTABLE, StrategicListing
from solvers.trees.checker import regrets_of
from solvers.trees.leaf_payoffs import LeafPayoffs
from solvers.trees.proof.nearby import fingerprint
from solvers.trees.sequences import SequenceForm
from solvers.trees.strategic import ReducedForm
from solvers.trees.subgames import Stage, Value, backward_induction, expectation

_ZERO, _ONE = mpq(0), mpq(1)


@dataclass(frozen=True, eq=False, slots=True)
class Play:
    """An equilibrium of a subgame: the moves of its stage, and the play in each subgame within."""

    value: Value
    moves: Sequence[tuple[int, mpq]] = ()
    within: Sequence["Play"] = ()

    def behaviour(self, game: SequenceForm) -> list[mpq]:
        behaviour, waiting = [_ZERO] * game.count, [self]
        for root in game.roots[:-1]:
            behaviour[root] = _ONE
        while waiting:
            play = waiting.pop()
            waiting += play.within
            for move, probability in play.moves:
                behaviour[move] = probability
        return behaviour


Plans = dict[tuple[mpq, ...], int]  # each equilibrium's realization plan, and its component
Group = list[Play]  # extreme equilibria that a continuum connects
# Given the values of the subgames within a stage, its equilibria, each with its group's name.
Solver = Callable[[list[Value]], Iterable[tuple[Hashable, Play]]]


class _Listed(tuple[mpq, ...]):
    """What the induction takes for a subgame's value. Only `groups` means anything."""

    groups: list[Group]


def _groups_of(value: Value) -> list[Group]:
    return value.groups if isinstance(value, _Listed) else [[Play(value)]]


def check_stages(game: SequenceForm) -> None:
    """Raise InputTooLarge if some stage's strategic form is too large to list."""

    def in_stage(stage: Stage) -> Value:
        ReducedForm(stage.game, LISTABLE)
        return [_ZERO] * game.players

    backward_induction(game, lambda _, __, values: values[0], in_stage, lambda _, values: values[0])


class Induction:
    """`on_step` is called for each stage that is solved, and may raise."""

    def __init__(
        self,
        game: SequenceForm,
        players: list[str],
        pure_only: bool,
        seed: int,
        on_step: Callable[[], object],
    ) -> None:
        self._game, self._pure_only, self._seed, self._on_step = game, pure_only, seed, on_step
        self._players = players
        self._options = EnumerateOptions(pure_only=pure_only, max_equilibria=100_000)
        self._solved: dict[Hashable, Plans] = {}
        self._begun: dict[Hashable, StrategicListing] = {}
        self.has_all_of_each_stage = True  # of those that are finished
        self.unlistable: str | None = None  # why some stage's list cannot be complete

    def groups(self, most: int, turns: int) -> list[Group]:
        """With at most so many equilibria in any subgame, and so many more turns for a stage of
        three or more players. It sets `is_cut` or `is_unfinished` if those were too few, and
        `is_exhaustive` unless some may lie inside a continuum."""
        self._most, self._turns = most, turns
        self.is_cut, self.is_unfinished, self.is_exhaustive = False, False, True
        found = backward_induction(self._game, self._at_choice, self._in_stage, self._at_chance)
        return _groups_of(found)

    def _at_chance(self, probabilities: Sequence[mpq], within: list[Value]) -> Value:
        def solve(values: list[Value]) -> list[tuple[Hashable, Play]]:
            return [(0, Play(expectation(probabilities, values)))]

        return self._listed(within, solve, lambda groups: True)

    def _at_choice(self, player: int, first: int, within: list[Value]) -> Value:
        def solve(values: list[Value]) -> Iterator[tuple[Hashable, Play]]:
            best = max(value[player] for value in values)
            for at, value in enumerate(values):
                if value[player] == best:
                    yield 0, Play(value, [(first + at, _ONE)])

        return self._listed(within, solve, partial(_has_the_same_best, player))

    def _in_stage(self, stage: Stage) -> Value:
        within = [*stage.leaf_values] or [*map(tuple, stage.game.leaf_payoffs.exact)]
        return self._listed(within, partial(self._plays, stage), lambda groups: False)

    def _listed(
        self, within: list[Value], solve: Solver, is_unaffected: Callable[[Sequence[Group]], bool]
    ) -> Value:
        groups = defaultdict(list)
        plays = self._combined([*map(_groups_of, within)], solve, is_unaffected)
        for number, (name, play) in enumerate(islice(plays, self._most)):
            groups[number if self._pure_only else name].append(play)
        self.is_cut |= next(plays, None) is not None
        listed = _Listed([_ZERO] * self._game.players)
        listed.groups = [*groups.values()]
        return listed

    def _combined(
        self,
        within: list[list[Group]],
        solve: Solver,
        is_unaffected: Callable[[Sequence[Group]], bool],
    ) -> Iterator[tuple[Hashable, Play]]:
        for number, groups in enumerate(product(*within)):
            stays_connected = all(map(_has_one_value, groups)) or is_unaffected(groups)
            self.is_exhaustive &= stays_connected
            for place, plays in enumerate(product(*groups)):
                check_cancelled()
                inner = [play for play in plays if play.moves or play.within]
                for name, own in solve([play.value for play in plays]):
                    group = number, name, 0 if stays_connected else place
                    yield group, Play(own.value, own.moves, inner)

    def _plays(self, stage: Stage, values: list[Value]) -> Iterator[tuple[Hashable, Play]]:
        """At a set that a player's own moves rule out, any action keeps the equilibrium."""
        payoffs = np.empty((len(values), stage.game.players), object)
        payoffs[:] = values
        game = SequenceForm(stage.game.nodes, LeafPayoffs(payoffs), stage.game.players)
        whole = dict(zip(game.moves.tolist(), stage.moves.tolist(), strict=True))
        for plan, component in self._plans(game).items():
            fixed, free, behaviour = list[tuple[int, mpq]](), [], [_ONE] * game.count
            for parent, first, stop in game.sets.tolist():
                moves = range(first, stop)
                if plan[parent]:
                    behaviour[first:stop] = (plan[move] / plan[parent] for move in moves)
                    fixed += ((whole[move], behaviour[move]) for move in moves)
                else:
                    behaviour[first + 1 : stop] = [_ZERO] * (stop - first - 1)
                    free.append([(whole[move], _ONE) for move in moves])
            value = tuple(one.payoff for one in regrets_of(game, behaviour))
            for chosen in product(*free):
                yield component, Play(value, [*fixed, *chosen])

    def _plans(self, game: SequenceForm) -> Plans:
        """A stage of three or more players may never be listed to the end, so each round takes it
        only so much further."""
        if (key := fingerprint(game)) in self._solved:
            return self._solved[key]
        listing = self._begun.pop(key, None) or StrategicListing(
            game, self._players, self._options, self._seed
        )
        search = listing.search
        for _ in count() if listing.is_of_two else range(self._turns):
            if search.exhausted:
                break
            self._on_step()
            listing.take(search.advance(UNLIMITED - search.steps))
        found = search.findings()
        numbers = {at: at for at in range(len(search.equilibria))}
        for one in found.components or ():
            numbers |= dict.fromkeys(one.equilibria, one.equilibria[0])
        plans = {
            (*listing.realization_plan(search.equilibria[at]),): number
            for at, number in sorted(numbers.items(), key=itemgetter(1))
        }
        self.unlistable = self.unlistable or search.remark()
        if search.exhausted:
            self._solved[key] = plans
            self.has_all_of_each_stage &= bool(found.complete)
        else:
            self._begun[key], self.is_unfinished = listing, True
        return plans


def _has_one_value(group: Group) -> bool:
    return all(tuple(play.value) == tuple(group[0].value) for play in group[1:])


def _has_the_same_best(player: int, groups: Sequence[Group]) -> bool:
    """Whether the same moves are best wherever in these groups the later play lies."""
    earned = [[play.value[player] for play in group] for group in groups]
    sure = max(map(min, earned))
    rivals = [own for own in earned if max(own) >= sure]
    return len(rivals) == 1 or all(min(own) == max(own) for own in rivals)
