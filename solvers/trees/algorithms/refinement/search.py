"""Going back through the subgames, and making the play in each sequential."""

import contextlib
from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.exact_profile import flat_of
from solvers.core.profile import Profile
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.refinement import Effort, OutOfEffort
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.certificate import Proof
from solvers.trees.algorithms.agents.sequential import SequentialSearch
from solvers.trees.algorithms.choices import Chooser
from solvers.trees.algorithms.refinement.quasi_perfect import Attempt, attempts
from solvers.trees.checker import behaviour_in, regrets_of
from solvers.trees.game import Tree, sequence_form
from solvers.trees.proof.nearby import fingerprint, stage_key
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, even_trembles, is_sequential
from solvers.trees.subgames import Stage, Value, active_players, backward_induction, restricted_to
from solvers.trees.trembles import SMALL_NODES, supporting_trembles

_EFFORT_FOR_SMALL_NS = 5 * 10**9
_EFFORT_FOR_MANY_NS = 15 * 10**8  # less, since with three players it may well be in vain
_CHECK_NS = 3000  # for each node
_STEP_NS = 200_000  # of the search for trembles


def start_refining(tree: Tree, first: Profile, seed: int, effort_ns: float) -> "Refine | None":
    """None if the search could not even make it subgame perfect."""
    if not (first.exact and first.subgame_perfect):
        return None
    if tree.size <= SMALL_NODES:
        least = _EFFORT_FOR_SMALL_NS if len(tree.players) <= 2 else _EFFORT_FOR_MANY_NS
        effort_ns = max(effort_ns, least)
    return Refine(tree, flat_of(first.exact), first.found_by, seed, effort_ns)


class Refine(BackgroundSearch):
    offers_only_better = True

    def __init__(
        self, tree: Tree, behaviour: Sequence[mpq], found_by: str, seed: int, effort_ns: float
    ) -> None:
        super().__init__(tree)
        self._task = partial(_refine, sequence_form(tree), behaviour, found_by, seed, effort_ns)

    def fits_a_thread(self) -> bool:
        return True

    def task(self) -> BackgroundTask:
        return self._task


def _refine(
    game: SequenceForm,
    behaviour: Sequence[mpq],
    found_by: str,
    seed: int,
    effort_ns: float,
    channel: Channel,
) -> None:
    with contextlib.suppress(OutOfEffort):
        trembles = _Refinement(game, behaviour, seed, effort_ns, channel).run()
        refined = trembles.limit()
        channel.offer(Candidate(refined, found_by if refined == behaviour else "refine", trembles))


class _Refinement:
    """Play that some beliefs support is kept, if it still fits the later subgames' values."""

    def __init__(
        self,
        game: SequenceForm,
        behaviour: Sequence[mpq],
        seed: int,
        effort_ns: float,
        channel: Channel,
    ) -> None:
        self._game, self._first, self._seed = game, behaviour, seed
        self._effort, self._channel = Effort(effort_ns, channel), channel
        self._trembles, self._chooser = even_trembles(behaviour), Chooser(game, behaviour)
        self._solved: dict[Hashable, Trembles] = {}

    def run(self) -> Trembles:
        self._effort.spend(_CHECK_NS * len(self._game.nodes))
        backward_induction(self._game, self._at_choice, self._in_stage)
        return self._trembles

    def _at_choice(self, player: int, first: int, values: list[Value]) -> Value:
        chosen, moves = self._chooser.best(player, first, values), slice(first, first + len(values))
        self._trembles.coefficients[moves] = [mpq(1)] * len(values)
        self._trembles.orders[moves] = [int(at != chosen) for at in range(len(values))]
        return values[chosen]

    def _in_stage(self, stage: Stage) -> Value:
        game, first = stage.game, behaviour_in(stage.game, stage.moves, self._first)
        key = None if stage.is_top else (fingerprint(game), *first)
        if key not in self._solved:
            self._solved[key] = self._kept(game, first) or self._solved_again(stage, first)
        _copy(self._solved[key], game.moves, self._trembles, stage.moves)
        if stage.is_top:
            return []
        return [one.payoff for one in regrets_of(game, self._solved[key].limit())]

    def _kept(self, game: SequenceForm, behaviour: list[mpq]) -> Trembles | None:
        if len(game.nodes) <= SMALL_NODES:
            return supporting_trembles(game, behaviour, partial(self._effort.spend, _STEP_NS))
        even = even_trembles(behaviour)
        return even if is_sequential(game, behaviour, even) else None

    def _solved_again(self, stage: Stage, behaviour: list[mpq]) -> Trembles:
        game, active = stage.game, active_players(stage.game)
        idle = [player for player in range(game.players) if player not in active]
        part, moves = restricted_to(game, sorted([*active, *idle][: max(len(active), 2)]))
        near = np.array(behaviour_in(part, moves, behaviour), np.float64)
        if part.players == 2:
            found: Trembles | None = self._quasi_perfect(part, near)
        else:
            on_end = partial(self._offer_end, stage, part, moves) if stage.is_top else None
            found = SequentialSearch(part, self._seed, self._effort, on_end).run(near)
        if not found:
            raise OutOfEffort
        whole = even_trembles([mpq(1)] * game.count)
        _copy(found, part.moves, whole, moves)
        return whole

    def _offer_end(self, stage: Stage, part: SequenceForm, moves: Ints, end: Proof) -> None:
        """With the later subgames' play, which is settled by now."""
        behaviour, whole = self._trembles.limit(), stage.whole_moves()
        for move, place in zip(part.moves.tolist(), whole[moves].tolist(), strict=True):
            behaviour[place] = end.flat[move]
        self._channel.offer(Candidate(behaviour, "refine", end.box and {stage_key(stage): end.box}))

    def _quasi_perfect(self, pair: SequenceForm, near: Floats) -> Trembles:
        for attempt in attempts(pair, near, self._seed):
            if (found := self._outcome(attempt)) and _is_sound(pair, found):
                return found
        raise ArithmeticError("the exact path did not end at a sequential equilibrium")

    def _outcome(self, attempt: Attempt) -> Trembles | None:
        while True:
            try:
                self._effort.spend(next(attempt))
            except StopIteration as end:
                return end.value


def _is_sound(game: SequenceForm, trembles: Trembles) -> bool:
    behaviour = trembles.limit()
    adds_up = all(sum(behaviour[first:stop]) == 1 for _, first, stop in game.sets.tolist())
    return adds_up and is_sequential(game, behaviour, trembles)


def _copy(source: Trembles, own: np.ndarray, target: Trembles, theirs: np.ndarray) -> None:
    for move, place in zip(own.tolist(), theirs.tolist(), strict=True):
        target.coefficients[place] = source.coefficients[move]
        target.orders[place] = source.orders[move]
