"""From behaviour in a tree to a profile, with its measures and its proof."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate, Flat, Verdict
from solvers.core.exact_profile import exact_from_flat, flat_of, payoffs_of, trembles_of
from solvers.core.layout import Layout
from solvers.core.measures import exact_profile, float_profile
from solvers.core.profile import Profile, amended
from solvers.kernels.arrays import Floats
from solvers.kernels.trees.passes import GAIN, measure_behaviour
from solvers.n_player.checker import Box
from solvers.trees.beliefs import beliefs_and_values
from solvers.trees.checker import is_subgame_perfect, regrets_of
from solvers.trees.game import Tree, sequence_form
from solvers.trees.proof.nearby import proved_radius
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, even_trembles, is_sequential
from solvers.trees.subgames import is_one_stage
from solvers.trees.trembles import SMALL_NODES, supporting_trembles

# A behaviour strategy profile, by sequence. If it only approximates an equilibrium, the evidence is
# a box in the agent form, or one for each subgame that needs it. Otherwise it may be trembles.
TreeCandidate = Candidate[Flat, Box | Mapping[int, Box] | Trembles]
_MOST_NODES_WITH_BELIEFS = 100_000  # in JSON, which has a number for each
UNCLAIMED: dict[str, Any] = {"subgame_perfect": False, "sequential": False}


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
    has_trembles = True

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

    def assessment(self, profile: Profile, flat: Floats) -> tuple[Any, Any]:
        exact, game = profile.exact, sequence_form(self._tree)
        terms, fractions = (trembles_of(exact), flat_of(exact)) if exact else (None, None)
        found = beliefs_and_values(game, flat, fractions, Trembles(*terms) if terms else None)
        return self._by_player(found[0]), self._by_player(found[1])

    def own_fields(self, profile: Profile) -> dict[str, Any]:
        names = "subgame_perfect", "sequential", "reach", "values"
        beliefs = profile.beliefs if self._tree.size <= _MOST_NODES_WITH_BELIEFS else None
        return {name: getattr(profile, name) for name in names} | {"beliefs": beliefs}

    def _by_player(self, by_set: list[Any]) -> list[list[Any]]:
        starts = sequence_form(self._tree).set_starts.tolist()
        return [by_set[start:stop] for start, stop in pairwise(starts)]


def profile_of(
    tree: Tree, flat: Flat, found_by: str, boxes: Box | Mapping[int, Box] | None = None
) -> Profile:
    game, layout = sequence_form(tree), TreeLayout(tree)
    if isinstance(flat, np.ndarray):
        found = evaluate(game, flat).regrets
        return float_profile(layout, flat, found_by, found, game.leaf_payoffs.units, **UNCLAIMED)
    regrets = regrets_of(game, flat)
    if any(one.gain for one in regrets):
        radius, is_perfect = proved_radius(game, flat, boxes)
    else:
        radius, is_perfect = mpq(), is_one_stage(game) or is_subgame_perfect(game, flat)
    return exact_profile(
        layout,
        flat,
        found_by,
        regrets,
        radius,
        lambda: game.leaf_payoffs.bounds,
        subgame_perfect=is_perfect,
        sequential=False,
    )


def with_trembles(tree: Tree, profile: Profile, trembles: Trembles | None) -> Profile:
    """The profile, called sequential if the checker accepts them. It must be subgame perfect too,
    since the checker says nothing of a subgame that chance rules out."""
    if not (trembles and profile.exact and profile.subgame_perfect and not profile.radius):
        return profile
    flat = flat_of(profile.exact)
    if not is_sequential(sequence_form(tree), flat, trembles):
        return profile
    exact = exact_from_flat(TreeLayout(tree), flat, payoffs_of(profile.exact), (*trembles,))
    return amended(profile, sequential=True, exact=exact)


def marked(tree: Tree, profile: Profile) -> Profile:
    """The profile, called sequential if its tree is small and trembles for it can be found."""
    if profile.sequential or tree.size > SMALL_NODES:
        return profile
    if not (profile.exact and profile.subgame_perfect and not profile.radius):
        return profile
    trembles = supporting_trembles(sequence_form(tree), flat_of(profile.exact))
    return with_trembles(tree, profile, trembles)


def judge(
    tree: Tree, candidate: TreeCandidate, arithmetic: str, best: Profile | None
) -> Iterator[Verdict]:
    flat, found_by, evidence = candidate
    if isinstance(evidence, Trembles):
        profile = with_trembles(tree, profile_of(tree, flat, found_by), evidence)
    else:
        profile = profile_of(tree, flat, found_by, evidence)
        if isinstance(flat, list) and tree.size <= SMALL_NODES:  # a guess costs next to nothing
            profile = with_trembles(tree, profile, even_trembles(flat))
    yield Verdict(profile, profile.certified)


def uniform_profile(tree: Tree) -> Profile:
    return profile_of(tree, sequence_form(tree).uniform(), "uniform")
