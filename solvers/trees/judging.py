"""From behaviour in a tree to a profile, with its measures and its proof."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate, Flat, Verdict
from solvers.core.layout import Layout
from solvers.core.measures import exact_profile, float_profile
from solvers.core.profile import Profile
from solvers.core.rationals import probabilities
from solvers.core.strategies import as_rescaled, listed_as, read_strategy
from solvers.kernels.arrays import Floats
from solvers.kernels.trees.passes import GAIN, measure_behaviour
from solvers.n_player.checker import Box
from solvers.trees.checker import is_subgame_perfect, regrets_of
from solvers.trees.game import Tree, decisions_of, sequence_form
from solvers.trees.proof.nearby import proved_radius
from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import is_one_stage

# A behaviour strategy profile, by sequence. If it only approximates an equilibrium, the evidence is
# a box in the strategic form, or one for each subgame that needs it.
TreeCandidate = Candidate[Flat, Box | Mapping[int, Box]]


class Evaluation(NamedTuple):
    """Of a behaviour in floats, with payoffs scaled to [0, 1]."""

    realization_plan: Floats
    shortfalls: Floats  # of each move against its set's best
    regrets: Floats  # a row like a `Regrets` for each player

    @property
    def epsilon(self) -> float:
        return float(self.regrets[:, GAIN].max())


def evaluate(game: SequenceForm, behaviour: Floats) -> Evaluation:
    found = Evaluation(np.empty(game.count), np.empty(game.count), np.empty((game.players, 4)))
    measure_behaviour(game.table, behaviour, *found)
    return found


class TreeLayout(Layout):
    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    @property
    def names(self) -> Mapping[str, Any]:
        return {name: getattr(self._tree, name) for name in ("form", "players", "information_sets")}

    def nested(self, flat: list[Any]) -> list[Any]:
        game = sequence_form(self._tree)
        pairs = zip(game.firsts.tolist(), (game.firsts + game.sizes).tolist(), strict=True)
        return self._by_player([flat[first:stop] for first, stop in pairs])

    def reach(self, flat: Floats) -> list[list[float]]:
        game = sequence_form(self._tree)
        by_set = np.bincount(game.nodes.sets + 1, game.node_reach(flat))[1:]
        return self._by_player(np.minimum(by_set[game.set_ids], 1).tolist())

    def _by_player(self, by_set: list[Any]) -> list[list[Any]]:
        starts = sequence_form(self._tree).set_starts.tolist()
        return [by_set[start:stop] for start, stop in pairwise(starts)]


def profile_of(tree: Tree, candidate: TreeCandidate) -> Profile:
    (flat, found_by, boxes), game, layout = candidate, sequence_form(tree), TreeLayout(tree)
    payoffs = game.leaf_payoffs
    if isinstance(flat, np.ndarray):
        found = evaluate(game, flat).regrets
        return float_profile(layout, flat, found_by, found, payoffs.units, subgame_perfect=False)
    regrets = regrets_of(game, flat)
    if any(one.gain for one in regrets):
        radius, is_perfect = proved_radius(game, flat, boxes)
    else:
        radius, is_perfect = mpq(), is_one_stage(game) or is_subgame_perfect(game, flat)
    return exact_profile(
        layout, flat, found_by, regrets, radius, lambda: payoffs.bounds, subgame_perfect=is_perfect
    )


def judge(
    tree: Tree, candidate: TreeCandidate, arithmetic: str, best: Profile | None
) -> Iterator[Verdict]:
    profile = profile_of(tree, candidate)
    yield Verdict(profile, profile.certified)


def uniform_profile(tree: Tree) -> Profile:
    return profile_of(tree, Candidate(sequence_form(tree).uniform(), "uniform"))


def verify(tree: Tree, strategies: Any) -> Profile:
    flat, rescaled = list[mpq](), []
    by_player = listed_as("strategies", strategies, tree.players, "player", "/strategies")
    for player, (given, decisions) in enumerate(zip(by_player, decisions_of(tree), strict=True)):
        flat.append(mpq(1))
        place, names = f"strategies[{player}]", [name for name, _ in decisions]
        mixes = listed_as(place, given, names, "information set", f"/strategies/{player}")
        for at, (mix, (_, actions)) in enumerate(zip(mixes, decisions, strict=True)):
            name, pointer = f"{place}[{at}]", f"/strategies/{player}/{at}"
            mix = listed_as(name, mix, actions, "action", pointer, absent=0)
            weights, sums_to_one = read_strategy(name, mix, len(actions), "action", pointer)
            flat += probabilities(weights)
            if not sums_to_one:
                rescaled.append(name)
    profile = profile_of(tree, Candidate(flat, "caller"))
    return as_rescaled(profile, rescaled, subgame_perfect=False) if rescaled else profile
