"""What `certified` and `subgame_perfect` mean for a tree, with a radius.

A box in a strategic form holds an equilibrium, whose behaviour is near that of the box's centre.
One box for the whole tree shows no more than that. Boxes for its stages show that it is subgame
perfect too, if the play before each is best whatever that stage's true value.
"""

from collections.abc import Hashable, Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from gmpy2 import mpq

from solvers.core.candidate import RADIUS
from solvers.core.lazy import lazy
from solvers.core.limits import Limits
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.n_player.tensors import Sides
from solvers.trees.checker import Behaviour, behaviour_in, plan_of, standings
from solvers.trees.proof.error_bounds import (
    Unsure,
    check_choice,
    doubt_in_value,
    doubt_of,
    doubted,
    doubted_expectation,
)
from solvers.trees.sequences import SequenceForm
from solvers.trees.strategic import Reduced
from solvers.trees.subgames import Stage, Value, among, choosers, induct

_PROVABLE = Limits(max_cells=6_250_000)  # of a strategic form
_MOST_COMPARED = 200  # nodes, of stages that may repeat
Boxes = Mapping[int, Box]  # by `stage_key`, in the strategic form of those who choose there
# As for many players: the judge need not build again a form in which a search has asked.
_last_accepted: WeakKeyDictionary[SequenceForm, Box] = WeakKeyDictionary()


class Nearness(NamedTuple):
    radius: mpq = mpq()  # 0 if nothing is proved
    is_perfect: bool = False


def nearness(game: SequenceForm, behaviour: Behaviour, evidence: Box | Boxes | None) -> Nearness:
    if not evidence:
        return Nearness()
    try:
        if isinstance(evidence, Box):
            found = Nearness(_radius_by_box(game, behaviour, evidence), is_perfect=False)
        else:
            found = Nearness(_Stages(behaviour, evidence).radius_in(game), is_perfect=True)
    except Unsure:
        return Nearness()
    return found if found.radius <= RADIUS else Nearness()


def stage_key(stage: Stage) -> int:
    """Its last move, as the whole tree numbers them."""
    return int(stage.moves.max(initial=0))


def likeness(game: SequenceForm) -> Hashable:
    """Equal only for games that are the same. A large one is not compared."""
    if len(nodes := game.nodes) > _MOST_COMPARED:
        return object()
    shape = nodes.sets.tobytes(), nodes.owners.tobytes(), nodes.sizes.tobytes()
    return *shape, *nodes.chances, *game.worth.exact.flat


class StrategicForm:
    """Raises InputTooLarge."""

    def __init__(self, game: SequenceForm) -> None:
        self._game, self._reduced = game, Reduced(game, _PROVABLE)

    @lazy
    def sides(self) -> Sides:
        return Sides(self._reduced.stacked())

    def plan(self, flat: list[mpq]) -> list[mpq]:
        ends = [0, *accumulate(self._reduced.shape)]
        return self._reduced.plan([flat[start:stop] for start, stop in pairwise(ends)])

    def radius_by(self, box: Box) -> mpq:
        """Of the behaviour at the box's centre. Raises Unsure."""
        if _last_accepted.get(self._game) != box and not holds_equilibrium(self.sides, box):
            raise Unsure
        _last_accepted[self._game] = box.copy()
        return radius_of_behaviour(self._reduced, self.plan(box.centre), box.radius)


def radius_of_behaviour(reduced: Reduced, plan: list[mpq], radius: mpq) -> mpq:
    """If each strategy that is played has its probability within `radius`. A weight of the plan
    is a sum of those, and a share is a ratio of two weights. The bound on a ratio needs weights of
    twice their error, but with less the result is over 1, which holds of any probability."""
    error = radius * max(reduced.shape)
    return 4 * error / min(weight for weight in plan if weight)


def _radius_by_box(game: SequenceForm, behaviour: Behaviour, box: Box) -> mpq:
    form = StrategicForm(game)
    if plan_of(game, behaviour) != form.plan(box.centre):
        raise Unsure
    return form.radius_by(box)


class _Stages:
    def __init__(self, behaviour: Behaviour, boxes: Boxes) -> None:
        self._behaviour, self._boxes = behaviour, boxes
        self._radii: dict[Hashable, mpq] = {}  # by a stage's game and the behaviour in it

    def radius_in(self, game: SequenceForm) -> mpq:
        induct(game, self._at_choice, self._in_stage, doubted_expectation)
        return max(self._radii.values(), default=mpq())

    def _at_choice(self, player: int, first: int, values: list[Value]) -> Value:
        mix = self._behaviour[first : first + len(values)]
        played = [at for at, share in enumerate(mix) if share]
        for at in played:
            check_choice(player, at, values)
        return doubted_expectation([mix[at] for at in played], [values[at] for at in played])

    def _in_stage(self, stage: Stage) -> Value:
        game, own = stage.game, behaviour_in(stage.game, stage.moves, self._behaviour)
        if stage.exits and doubt_of(stage.exits):
            raise Unsure
        players = standings(game, own)
        value = [one.payoff for one in players]
        if not any(one.gain for one in players):
            return value
        if not (box := self._boxes.get(stage_key(stage))):
            raise Unsure
        if (key := (likeness(game), *own)) not in self._radii:
            active = choosers(game)
            part, moves = (game, game.moves) if len(active) == game.players else among(game, active)
            self._radii[key] = _radius_by_box(part, behaviour_in(part, moves, own), box)
        return doubted(value, doubt_in_value(game, self._radii[key]))
