"""What behaviour in a tree is worth."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from gmpy2 import mpq

from solvers.games.any_game import Decision
from solvers.games.general_profile import GeneralProfile
from solvers.games.profile import Profile, probabilities
from solvers.games.tree.sequences import SequenceForm
from solvers.games.tree.subgames import is_one_stage
from solvers.games.tree.tree import Tree, decisions_of, sequence_form
from solvers.kernels.arrays import Floats
from solvers.kernels.trees.passes import GAIN, measure_behaviour
from solvers.proof.general import Offer, exact_profile, float_profile
from solvers.proof.judging import Verdict
from solvers.proof.tree.checker import is_subgame_perfect, standings
from solvers.proof.tree.nearby import nearness
from solvers.proof.verification import as_rescaled, listed_as, read_strategy


class Measured(NamedTuple):
    plan: Floats
    shortfalls: Floats
    standings: Floats

    @property
    def epsilon(self) -> float:
        return float(self.standings[:, GAIN].max())


def measured(game: SequenceForm, behaviour: Floats) -> Measured:
    found = Measured(np.empty(game.count), np.empty(game.count), np.empty((game.players, 4)))
    measure_behaviour(game.table, behaviour, *found)
    return found


class TreeLayout:
    def __init__(self, tree: Tree) -> None:
        self._tree, self.players = tree, tree.players

    @property
    def decisions(self) -> list[list[Decision]]:
        return decisions_of(self._tree)

    def by_decision(self, flat: list[Any]) -> list[list[list[Any]]]:
        game = sequence_form(self._tree)
        pairs = zip(game.firsts.tolist(), (game.firsts + game.sizes).tolist(), strict=True)
        return self._by_player([flat[first:stop] for first, stop in pairs])

    def as_shown(self, by_decision: list[Any]) -> list[Any]:
        return by_decision

    def reach(self, flat: Floats) -> list[list[float]]:
        game = sequence_form(self._tree)
        by_set = np.bincount(game.nodes.sets + 1, game.node_reach(flat))[1:]
        return self._by_player(np.minimum(by_set[game.set_ids], 1).tolist())

    def _by_player(self, by_set: list[Any]) -> list[list[Any]]:
        starts = sequence_form(self._tree).set_starts.tolist()
        return [by_set[start:stop] for start, stop in pairwise(starts)]


def profile_of(tree: Tree, offer: Offer) -> GeneralProfile:
    game, layout = sequence_form(tree), TreeLayout(tree)
    if isinstance(offer.flat, np.ndarray):
        found = measured(game, offer.flat).standings
        return float_profile(layout, offer, found, game.worth.units, subgame_perfect=False)
    players = standings(game, offer.flat)
    if any(one.gain for one in players):
        radius, is_perfect = nearness(game, offer.flat, offer.evidence)
    else:
        radius = mpq()
        is_perfect = is_one_stage(game) or is_subgame_perfect(game, offer.flat)
    return exact_profile(
        layout, offer, players, radius, lambda: game.worth.bounds, subgame_perfect=is_perfect
    )


def judge_tree(tree: Tree, offer: Offer, arithmetic: str, best: Any) -> Iterator[Verdict]:
    profile = profile_of(tree, offer)
    yield Verdict(cast(Profile, profile), profile.certified)


def uniform_behaviour(tree: Tree) -> GeneralProfile:
    return profile_of(tree, Offer(sequence_form(tree).uniform(), "uniform"))


def verify_behaviour(tree: Tree, strategies: Any) -> GeneralProfile:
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
            rescaled += [name] * (not sums_to_one)
    profile = profile_of(tree, Offer(flat, "caller"))
    return (
        as_rescaled(profile, rescaled, radius=None, subgame_perfect=False) if rescaled else profile
    )
