"""A tree as stages. A subgame starts at a node below which no information set reaches outside. Its
stage is what is left when each subgame within it is replaced by a leaf."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.kernels.trees.subgames import spread_upwards
from solvers.trees.leaf_payoffs import LeafPayoffs
from solvers.trees.nodes import CHANCE, LEAF, Nodes, spans
from solvers.trees.sequences import SequenceForm

Value = Sequence[mpq]  # a subgame's expected payoff to each player


class Stage(NamedTuple):
    game: SequenceForm
    moves: Ints  # its moves, as the whole tree numbers them
    is_top: bool
    leaf_values: Sequence[Value] = ()  # empty if it is the whole tree

    def whole_moves(self) -> Ints:
        """`moves`, by the stage's own sequences."""
        whole = np.zeros(self.game.count, np.int64)
        whole[self.game.moves] = self.moves
        return whole


def subgame_roots(nodes: Nodes) -> np.ndarray:
    """Whether a subgame starts at each node. None does at a leaf."""
    own, is_choice = np.arange(len(nodes)), nodes.movers != CHANCE
    last_nodes = np.zeros(len(nodes.owners) + 1, np.int64)
    last_nodes[nodes.sets] = own
    earliest = np.where(is_choice, np.append(nodes.first_nodes, 0)[nodes.sets], own)
    latest, ends = np.where(is_choice, last_nodes[nodes.sets], own), own.copy()
    spread_upwards(nodes.parents, earliest, latest, ends)
    return (earliest == own) & (latest <= ends) & (nodes.sets != LEAF)


def is_one_stage(game: SequenceForm) -> bool:
    return not subgame_roots(game.nodes)[1:].any()


def reaches_every_subgame(game: SequenceForm, behaviour: Sequence[mpq]) -> bool:
    """An equilibrium that does is subgame perfect. Underflow can only make this False."""
    reach = game.node_reach(np.fromiter(map(bool, behaviour), float))
    return bool(reach[subgame_roots(game.nodes)].all())


def backward_induction(
    game: SequenceForm,
    at_choice: Callable[[int, int, list[Value]], Value],
    in_stage: Callable[[Stage], Value],
    at_chance: Callable[[Sequence[mpq], list[Value]], Value] | None = None,
) -> Value:
    """Give each subgame its value, from the last to the first. `at_choice` is for a stage that is
    one player's node, and gets the player, its first move, and the value of each move."""
    nodes, is_root = game.nodes, subgame_roots(game.nodes)
    if not is_root[1:].any():
        return in_stage(Stage(game, game.moves, True))
    values = np.empty(len(nodes), object)
    values[nodes.leaves] = np.fromiter(zip(*game.leaf_payoffs.exact.T, strict=True), object)
    roots, stages = np.flatnonzero(is_root)[::-1], nodes.nearest(is_root)[nodes.parents[1:]]
    members = 1 + np.argsort(stages, kind="stable")
    stops = np.cumsum(np.bincount(stages, minlength=len(nodes)))
    starts, sets = np.append(0, stops)[roots], nodes.sets[roots]
    columns = roots, starts, stops[roots], nodes.counts[roots], sets, nodes.movers[roots]
    for at in range(0, len(roots), 512):
        check_cancelled()
        some = (column[at : at + 512].tolist() for column in columns)
        for root, start, stop, count, own_set, mover in zip(*some, strict=True):
            below = members[start:stop]
            if stop - start > count:
                value = in_stage(_stage(game, np.append(root, below), is_root, values))
            elif mover == CHANCE:
                value = (at_chance or expectation)(nodes.chances[own_set], values[below].tolist())
            else:
                value = at_choice(mover, int(game.first_of[own_set]), values[below].tolist())
            values[root] = value
    return values[0]


def expectation(probabilities: Sequence[mpq], values: list[Value]) -> Value:
    check_cancelled()
    pairs = [pair for pair in zip(probabilities, values, strict=True) if pair[0]]
    return tuple(sum(p * value[at] for p, value in pairs) for at in range(len(values[0])))


def _stage(game: SequenceForm, members: Ints, is_root: np.ndarray, values: np.ndarray) -> Stage:
    whole = game.nodes
    is_inner = (whole.sets[members] != LEAF) & ~is_root[members]
    is_inner[0] = True
    sets = np.full(len(members), LEAF)
    ids, sets[is_inner] = np.unique(whole.sets[members[is_inner]], return_inverse=True)
    nodes = Nodes(sets, whole.owners[ids], whole.sizes[ids], [whole.chances[at] for at in ids])
    leaf_payoffs = np.empty((len(nodes.leaves), game.players), object)
    leaf_payoffs[:] = leaf_values = values[members[~is_inner]].tolist()
    stage = SequenceForm(nodes, LeafPayoffs(leaf_payoffs), game.players)
    moves = spans(game.first_of[ids[stage.set_ids]], stage.sizes)
    return Stage(stage, moves, not members[0], leaf_values)


def active_players(game: SequenceForm) -> list[int]:
    """The players who have a choice to make."""
    return np.unique(game.owners[game.sizes > 1]).tolist()


def restricted_to(
    game: SequenceForm, players: list[int], behaviour: Sequence[mpq] | None = None
) -> tuple[SequenceForm, Ints]:
    """The game of these players alone, and its moves as `game` numbers them. The others have no
    choice, or else keep to `behaviour`."""
    if len(players) == game.players:
        return game, game.moves
    places = np.full(game.players + 1, CHANCE)
    places[players] = np.arange(len(players))
    payoffs = LeafPayoffs(game.leaf_payoffs.exact[:, players])
    return with_owners(game, places[game.nodes.owners], payoffs, behaviour)


def with_owners(
    game: SequenceForm, owners: Ints, payoffs: LeafPayoffs, behaviour: Sequence[mpq] | None
) -> tuple[SequenceForm, Ints]:
    """The game in which the nodes' sets have these owners, and its moves as `game` numbers them.
    Chance follows `behaviour` at the sets that it takes over."""
    nodes, chances = game.nodes, [*game.nodes.chances]
    for at in np.flatnonzero((owners == CHANCE) & (nodes.owners != CHANCE)).tolist():
        first = game.first_of[at]
        chances[at] = (*behaviour[first : first + nodes.sizes[at]],) if behaviour else (mpq(1),)
    fewer = Nodes(nodes.sets, owners, nodes.sizes, chances)
    part = SequenceForm(fewer, payoffs, payoffs.exact.shape[1])
    return part, spans(game.first_of[part.set_ids], part.sizes)
