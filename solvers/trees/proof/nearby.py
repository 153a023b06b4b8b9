"""What `certified` and `subgame_perfect` mean for a tree, with a radius.

A box in the agent form holds an equilibrium. One box for the whole tree shows that it is subgame
perfect only if play comes to every subgame. Boxes for its stages show that too, if the play before
each is best whatever that stage's true value.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from gmpy2 import mpq

from solvers.core.candidate import RADIUS
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.trees.checker import Behaviour, behaviour_in, regrets_of
from solvers.trees.proof.agent_form import AgentForm
from solvers.trees.proof.error_bounds import (
    Inconclusive,
    bounded_expectation,
    check_choice,
    error_bound_of,
    within_radius,
)
from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import (
    Stage,
    Value,
    active_players,
    backward_induction,
    reaches_every_subgame,
    restricted_to,
)

_MOST_COMPARED = 200  # nodes, of stages that may repeat
Boxes = Mapping[int, Box]  # by `stage_key`, in the agent form of its active players


class ProvedRadius(NamedTuple):
    radius: mpq = mpq()  # 0 if nothing is proved
    is_perfect: bool = False


def proved_radius(
    game: SequenceForm, behaviour: Behaviour, evidence: Box | Boxes | None
) -> ProvedRadius:
    if not evidence:
        return ProvedRadius()
    try:
        if isinstance(evidence, Box):
            found = ProvedRadius(
                _radius_from_box(game, behaviour, evidence), reaches_every_subgame(game, behaviour)
            )
        else:
            found = ProvedRadius(_Stages(behaviour, evidence).radius_in(game), is_perfect=True)
    except Inconclusive:
        return ProvedRadius()
    return found if found.radius <= RADIUS else ProvedRadius()


def stage_key(stage: Stage) -> int:
    """The stage's last move, as the whole tree numbers them."""
    return int(stage.moves.max(initial=0))


def fingerprint(game: SequenceForm) -> Hashable:
    """Equal only for games that are the same. A large one is not compared."""
    if len(nodes := game.nodes) > _MOST_COMPARED:
        return object()
    shape = nodes.sets.tobytes(), nodes.owners.tobytes(), nodes.sizes.tobytes()
    return *shape, *nodes.chances, *game.leaf_payoffs.exact.flat


def _radius_from_box(game: SequenceForm, behaviour: Behaviour, box: Box) -> mpq:
    if box.centre != [*behaviour] or not holds_equilibrium(AgentForm(game), box):
        raise Inconclusive
    return box.radius


class _Stages:
    def __init__(self, behaviour: Behaviour, boxes: Boxes) -> None:
        self._behaviour, self._boxes = behaviour, boxes
        self._radii: dict[Hashable, mpq] = {}  # by a stage's game and the behaviour in it

    def radius_in(self, game: SequenceForm) -> mpq:
        backward_induction(game, self._at_choice, self._in_stage, bounded_expectation)
        return max(self._radii.values(), default=mpq())

    def _at_choice(self, player: int, first: int, values: list[Value]) -> Value:
        mix = self._behaviour[first : first + len(values)]
        played = [at for at, share in enumerate(mix) if share]
        for at in played:
            check_choice(player, at, values)
        return bounded_expectation([mix[at] for at in played], [values[at] for at in played])

    def _in_stage(self, stage: Stage) -> Value:
        game, own = stage.game, behaviour_in(stage.game, stage.moves, self._behaviour)
        if stage.leaf_values and error_bound_of(stage.leaf_values):
            raise Inconclusive
        regrets = regrets_of(game, own)
        value = [one.payoff for one in regrets]
        if not any(one.gain for one in regrets):
            return value
        if not (box := self._boxes.get(stage_key(stage))):
            raise Inconclusive
        if (key := (fingerprint(game), *own)) not in self._radii:
            part, moves = restricted_to(game, active_players(game))
            self._radii[key] = _radius_from_box(part, behaviour_in(part, moves, own), box)
        return within_radius(value, game, self._radii[key])
