"""From a behaviour near an equilibrium to a proof: Newton's method, and then a certificate."""

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.certificate import Proof, Requirements, is_equilibrium, prove
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.trees.agent_payoffs import set_totals
from solvers.trees.algorithms.programs import guessed_support
from solvers.trees.nodes import CHANCE
from solvers.trees.proof.agent_form import AgentForm
from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import with_owners

MOST_FOR_NEWTON = 1500  # sequences; a dense solve cannot be interrupted
_GRAIN = 1000  # of the probabilities at a set that play never comes to


class NewtonFinisher:
    """It tries each point once."""

    def __init__(self, game: SequenceForm, requirements: Requirements) -> None:
        self._form, self._requirements, self._tried = AgentForm(game), requirements, set[bytes]()

    def proof_near(self, behaviour: Floats) -> Proof | None:
        if self._form.count > MOST_FOR_NEWTON and not self._requirements.stays_near:
            return self._by_mixed_sets(behaviour)
        return self._proof(self._form, behaviour)

    def _proof(self, form: AgentForm, behaviour: Floats) -> Proof | None:
        point = polished(form, behaviour)
        if point is None or (key := point.round(7).tobytes()) in self._tried:
            return None
        self._tried.add(key)
        return prove(form, point, self._requirements)

    def _by_mixed_sets(self, behaviour: Floats) -> Proof | None:
        """Most sets of a large tree are pure, or never reached. Chance takes those over."""
        whole, game = self._form, self._form.game
        is_played = guessed_support(game, behaviour)
        is_reached = set_totals(game, game.node_reach(is_played.astype(float))) > 0
        near = game.behaviour_of(np.where(is_reached, behaviour * is_played, behaviour))
        is_mixed = np.bincount(game.move_sets, (is_reached & (near > 0))[game.moves]) > 1
        if game.sizes[is_mixed].sum() > MOST_FOR_NEWTON:
            return None
        owners, flat = game.nodes.owners.copy(), _in_fractions(game, near)
        owners[game.set_ids[~is_mixed]] = CHANCE
        part, moves = with_owners(game, owners, game.leaf_payoffs, flat)
        places = game.roots[np.repeat(np.arange(game.players), np.diff(part.roots))]
        places[part.moves] = moves
        if not (proof := self._proof(form := AgentForm(part), near[places])):
            return None
        for place, share in zip(places.tolist(), proof.flat, strict=True):
            flat[place] = share
        if not proof.box:
            return Proof(flat) if is_equilibrium(whole, flat) else None
        box = _lifted(proof.box, form, places, whole)._replace(centre=flat)
        return Proof(flat, box) if holds_equilibrium(whole, box) else None


def _in_fractions(game: SequenceForm, behaviour: Floats) -> list[mpq]:
    weights, flat = np.ceil(behaviour * _GRAIN - 0.5).astype(int).tolist(), [mpq(1)] * game.count
    for _, first, stop in game.sets.tolist():
        own = weights[first:stop] if any(weights[first:stop]) else [1] * (stop - first)
        total = sum(own)
        flat[first:stop] = (mpq(weight, total) for weight in own)
    return flat


def _lifted(box: Box, part: AgentForm, places: Ints, whole: AgentForm) -> Box:
    """`places` has each of the part's sequences as the whole numbers it."""
    agents = {own.start: agent for agent, own in enumerate(whole.parts)}
    return box._replace(
        directions=[{int(places[at]): rate for at, rate in one.items()} for one in box.directions],
        ties=[(agents[places[part.parts[agent].start]], a, b) for agent, a, b in box.ties],
    )
