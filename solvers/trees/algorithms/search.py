"""Backward induction over subgames, which gives a subgame perfect equilibrium.

Subgames are solved from the last to the first. Each gets a proved equilibrium, and is then replaced
by a leaf with its value. What is left of a subgame by then is a stage (`../subgames.py`).

A stage of two players is solved in its sequence form (Koller, Megiddo and von Stengel, 1996).
`schedule.py` shares the time among the `methods.py`: `cfr.py` learns, `programs.py` solves linear
programs, and `lemke.py` and `exact_lemke.py` pivot, all on the equations of `polyhedron.py`. A
stage of more players is solved in its agent form, by the methods in `agents`.
"""

import contextlib
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.checkpoint import resume, snapshot
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.checker import Box
from solvers.trees.algorithms.agents.methods import AgentMethods
from solvers.trees.algorithms.cfr import Cfr
from solvers.trees.algorithms.choices import Chooser
from solvers.trees.algorithms.learning import OutOfSteps, Watchers
from solvers.trees.algorithms.methods import Methods
from solvers.trees.algorithms.schedule import solve_n_player_stage, solve_stage
from solvers.trees.checker import best_values, regrets_of, sequence_payoffs
from solvers.trees.game import Tree, sequence_form
from solvers.trees.prior import prior_behaviour
from solvers.trees.proof.error_bounds import (
    Inconclusive,
    bounded_expectation,
    check_choice,
    error_bound_of,
    within_radius,
)
from solvers.trees.proof.nearby import fingerprint, stage_key
from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import (
    Stage,
    Value,
    active_players,
    backward_induction,
    expectation,
    is_one_stage,
    reaches_every_subgame,
    restricted_to,
)

_ZERO, _ONE = mpq(0), mpq(1)
_SHARE_OF_THE_WHOLE = 0.2  # of the time, for learning on the whole tree while subgames are solved
_HEAD_START_NS, _INDUCTION_NS = 300, 9000  # for each node
_RATIONAL_TRIES = 6
_SOLVED_WHOLE = (
    "A subgame's equilibrium is irrational, and play before it turns on its exact "
    "value. So the tree was solved whole, and the answer may not be subgame perfect."
)
_MOST_SAVED = 20_000  # sequences, up to which CFR's state goes in a checkpoint


class Solution(NamedTuple):
    """A stage's equilibrium, with its box if it is approximate."""

    behaviour: list[mpq]
    found_by: str = ""
    box: Box | None = None

    @property
    def radius(self) -> mpq:
        return self.box.radius if self.box else _ZERO


class Task(NamedTuple):
    name: str
    seed: int
    is_exact: bool
    prior: Floats | None
    solved: list[list[str]]  # by an earlier run: each searched stage's radius and behaviour
    learnt: dict[str, Any] | None  # and that run's snapshot of CFR on the next stage


class TreeSearch(BackgroundSearch):
    saved: ClassVar[tuple[str, ...]] = ("solved", "learnt")

    def __init__(
        self, name: str, tree: Tree, options: Options, seed: int, precision: Precision
    ) -> None:
        super().__init__(tree)
        self._tree, prior = tree, prior_behaviour(tree, options)
        self._task = partial(Task, name, seed, precision == Precision.EXACT, prior)
        self.solved: list[list[str]] = []
        self.learnt: dict[str, Any] | None = None
        self._remark: str | None = None

    def fits_a_thread(self) -> bool:
        """It can be cancelled at any size, and a process would need the memory a second time."""
        return True

    def task(self) -> BackgroundTask:
        return partial(_solve, sequence_form(self._tree), self._task([*self.solved], self.learnt))

    def on_message(self, message: tuple[int, list[str]] | dict[str, Any] | str | float) -> None:
        if isinstance(message, float):  # what the search has cost
            self.meter["work_left"] -= int(message)
            return
        self._remark = message if isinstance(message, str) else self._remark
        self.learnt = message if isinstance(message, dict) else None
        if isinstance(message, tuple):
            number, texts = message
            self.solved[number:] = [texts]

    def remark(self) -> str | None:
        return self._remark


def _solve(game: SequenceForm, task: Task, channel: Channel) -> None:
    with contextlib.suppress(OutOfSteps):
        induction = _Induction(game, task, channel)
        candidate = induction.run()
        channel.send("message", induction.spent_ns + _INDUCTION_NS * len(game.nodes))
        channel.offer(candidate)


class _Induction:
    _is_solved_whole = False  # a checkpoint's learner is then not that of the next stage

    def __init__(self, game: SequenceForm, task: Task, channel: Channel) -> None:
        self._game, self._task, self._channel = game, task, channel
        self._behaviour, self._found_by = [_ZERO] * game.count, "induction"
        self._earlier, self._learnt, self._searched = task.solved, task.learnt, 0
        self._solutions: dict[Hashable, Solution] = {}
        self._boxes: dict[int, Box] = {}
        self._chooser = Chooser(game, task.prior)
        self._whole = None if is_one_stage(game) else Cfr(game)
        self.spent_ns, self._owed_ns, self._radius = 0.0, 0.0, mpq()

    def run(self) -> Candidate:
        for root in self._game.roots[:-1]:
            self._behaviour[root] = _ONE
        self._learn_whole(_HEAD_START_NS * len(self._game.nodes) / _SHARE_OF_THE_WHOLE)
        try:
            backward_induction(self._game, self._at_choice, self._in_stage, self._at_chance)
        except Inconclusive:
            self._learnt, self._is_solved_whole = None, True
            whole = self._search(self._game, self._game.moves, is_top=True)
            if not reaches_every_subgame(self._game, whole.strategies):
                self._channel.send("message", _SOLVED_WHOLE)
            return whole
        return Candidate(self._behaviour, self._found_by, self._boxes)

    def _learn_whole(self, spent_ns: float) -> None:
        self.spent_ns += spent_ns
        self._owed_ns += _SHARE_OF_THE_WHOLE * spent_ns
        while self._whole and self._owed_ns > 1e6:
            for candidate in self._whole.advance(2**40):
                self._channel.offer(candidate)
            self._owed_ns -= self._whole.last_cost
            self._channel.step(0)

    def _at_choice(self, player: int, first: int, values: list[Value]) -> Value:
        best = self._chooser.best(player, first, values)
        self._behaviour[first + best] = _ONE
        if self._radius:
            check_choice(player, best, values)
        return values[best]

    def _at_chance(self, probabilities: Sequence[mpq], values: list[Value]) -> Value:
        return (bounded_expectation if self._radius else expectation)(probabilities, values)

    def _in_stage(self, stage: Stage) -> Value:
        game = stage.game
        if self._radius and error_bound_of(stage.leaf_values):
            raise Inconclusive
        if not (found := self._solutions.get(key := fingerprint(game))):
            found = self._solutions[key] = self._equilibrium(stage)
        for move, whole in zip(game.moves.tolist(), stage.moves.tolist(), strict=True):
            self._behaviour[whole] = found.behaviour[move]
        if found.box:
            self._boxes[stage_key(stage)] = found.box
        self._radius = max(self._radius, found.radius)
        self._found_by = found.found_by or self._found_by
        if stage.is_top:
            return []
        value = [one.payoff for one in regrets_of(game, found.behaviour)]
        return within_radius(value, game, found.radius)

    def _equilibrium(self, stage: Stage) -> Solution:
        """A checkpoint holds no boxes, so a stage that needs one is searched again."""
        if len(players := active_players(stage.game)) < 2:
            return Solution(self._lone_optimum(stage, players))
        number, self._searched = self._searched, self._searched + 1
        earlier = self._earlier[number] if number < len(self._earlier) else None
        if earlier and not mpq(earlier[0]):
            return Solution([*map(mpq, earlier[1:])])
        found = self._solution(stage, players)
        if not stage.is_top and (texts := [*map(str, (found.radius, *found.behaviour))]) != earlier:
            self._earlier, self._learnt = [], None  # they rested on another value of this stage
            self._channel.send("message", (number, texts))
        return found

    def _lone_optimum(self, stage: Stage, players: list[int]) -> list[mpq]:
        """The best behaviour in a stage where at most one player has a choice."""
        game, behaviour = stage.game, [_ONE] * stage.game.count
        whole = stage.whole_moves().tolist()
        for player in players:
            values = best_values(game, sequence_payoffs(game, behaviour, player), player)
            for _, first, stop in game.sets_of(player).tolist():
                most, moves = max(values[first:stop]), range(first, stop)
                best = self._chooser.favourite([whole[at] for at in moves if values[at] == most])
                behaviour[first:stop] = [_ONE if whole[at] == best else _ZERO for at in moves]
        return behaviour

    def _solution(self, stage: Stage, players: list[int]) -> Solution:
        game = stage.game
        part, moves = restricted_to(game, players)
        found = Solution(*self._search(part, stage.whole_moves()[moves], stage.is_top))
        behaviour = [_ONE] * game.count
        for move, own in zip(part.moves.tolist(), moves.tolist(), strict=True):
            behaviour[own] = found.behaviour[move]
        return found._replace(behaviour=behaviour)

    def _search(self, game: SequenceForm, moves: Ints, is_top: bool) -> Candidate:
        """Solve a stage. `moves` numbers its moves in the whole tree."""
        if is_top:
            self._whole = None

        def show(candidate: Candidate) -> None:
            if is_top:
                flat = candidate.strategies
                if game is not self._game:
                    flat = self._game.behaviour_of(np.array(self._behaviour, np.float64))
                flat[moves] = candidate.strategies[game.moves]
                self._channel.offer(candidate._replace(strategies=flat))

        def keep(learner: Cfr) -> None:
            is_worth_saving = learner.steps * learner.round_ns > 10**8
            if is_worth_saving and game.count <= _MOST_SAVED and not self._is_solved_whole:
                self._channel.send("message", snapshot(learner))

        task, prior = self._task, None
        if task.prior is not None:
            prior = np.ones(game.count)
            prior[game.moves] = task.prior[moves]
        kind = AgentMethods if game.players > 2 else Methods
        methods = kind(game, task.seed, prior, Watchers(self._channel, show, keep))
        if self._learnt:
            resume(methods.learner, self._learnt)
        self._learnt = None
        if isinstance(methods, Methods):
            return solve_stage(task.name, methods, task.is_exact, self._learn_whole)
        tries = 1 if is_top else _RATIONAL_TRIES
        return solve_n_player_stage(task.name, methods, tries, self._learn_whole)
