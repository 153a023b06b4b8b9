"""The sequence form (Koller, Megiddo and von Stengel, 1996).

A sequence is a player's own moves on the way to a node, and with perfect recall the last of them
names it. All players' sequences are numbered together, each player's starting with the empty one. A
behaviour gives each sequence its last move's probability. A realization plan (`plan`) gives it the
product of all its moves' probabilities.
"""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.trees.passes import Table
from solvers.trees.leaf_payoffs import LeafPayoffs
from solvers.trees.nodes import CHANCE, Nodes, spans

PARENT, FIRST, STOP = range(3)


class SequenceForm:
    def __init__(self, nodes: Nodes, leaf_payoffs: LeafPayoffs, players: int) -> None:
        self.nodes, self.leaf_payoffs, self.players = nodes, leaf_payoffs, players
        owned = np.flatnonzero(nodes.owners != CHANCE)
        self.set_ids = owned[np.argsort(nodes.owners[owned], kind="stable")]  # player by player
        self.owners, self.sizes = nodes.owners[self.set_ids], nodes.sizes[self.set_ids]
        self.set_starts = np.searchsorted(self.owners, np.arange(players + 1))
        before = np.append(0, np.cumsum(self.sizes))
        self.roots = before[self.set_starts] + np.arange(players + 1)  # and last, the count
        self.firsts = before[:-1] + self.owners + 1
        self.first_of = np.zeros(len(nodes.owners) + 1, np.int64)  # by the nodes' numbering of sets
        self.first_of[self.set_ids] = self.firsts
        self.move_starts = before[:-1]  # of each set, in `moves`
        self.count = int(self.roots[-1])

    def sequences_of(self, player: int) -> slice:
        return slice(int(self.roots[player]), int(self.roots[player + 1]))

    def sets_of(self, player: int) -> Ints:
        return self.sets[self.set_starts[player] : self.set_starts[player + 1]]

    @lazy
    def moves(self) -> Ints:
        """Every sequence but the empty ones, set by set."""
        return spans(self.firsts, self.sizes)

    @lazy
    def move_sets(self) -> Ints:
        """The set of each of the `moves`."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @lazy
    def arrivals(self) -> Ints:
        """The sequence whose last move leads to each node; 0 if chance leads there."""
        nodes = self.nodes
        firsts = self.first_of[nodes.sets[nodes.parents]]
        firsts[0] = 0
        return np.where(firsts > 0, firsts + nodes.branches, 0)

    def last_moves(self, player: int) -> Ints:
        """The player's sequence at each node."""
        own = self.sequences_of(player)
        is_own = (self.arrivals > own.start) & (self.arrivals < own.stop)
        return np.maximum(self.arrivals[self.nodes.nearest(is_own)], own.start)

    @lazy
    def _walked(self) -> tuple[Ints, Ints, int | None]:
        nodes, forgetful = self.nodes, None
        at_leaves = np.empty((len(nodes.leaves), self.players), np.int64)
        parents = np.empty(len(nodes.owners), np.int64)
        for player in range(self.players):
            last, own_sets = self.last_moves(player), np.flatnonzero(nodes.owners == player)
            at_leaves[:, player] = last[nodes.leaves]
            parents[own_sets] = last[nodes.first_nodes[own_sets]]
            own = np.flatnonzero(nodes.movers == player)
            if len(strays := own[last[own] != parents[nodes.sets[own]]]) and forgetful is None:
                forgetful = int(strays[0])
        sets = np.stack([parents[self.set_ids], self.firsts, self.firsts + self.sizes], 1)
        return at_leaves, sets, forgetful

    @property
    def at_leaves(self) -> Ints:
        """Each player's sequence at each leaf."""
        return self._walked[0]

    @property
    def sets(self) -> Ints:
        """Each set's PARENT, FIRST and STOP among the sequences."""
        return self._walked[1]

    @property
    def forgetful_node(self) -> int | None:
        """A node that breaks perfect recall: its player's sequence there differs from that at the
        first node of its set."""
        return self._walked[2]

    @lazy
    def _chance_moves(self) -> tuple[Ints, Ints, np.ndarray]:
        """The nodes that chance leads to, each one's index in the probabilities, and those."""
        nodes = self.nodes
        led = 1 + np.flatnonzero(nodes.movers[nodes.parents[1:]] == CHANCE)
        starts = np.append(0, np.cumsum(nodes.sizes * (nodes.owners == CHANCE)))
        places = starts[nodes.sets[nodes.parents[led]]] + nodes.branches[led]
        return led, places, np.fromiter(chain.from_iterable(nodes.chances), object, starts[-1])

    @lazy
    def exact_chances(self) -> np.ndarray:
        """For each leaf, the product of chance's probabilities on the way to it."""
        led, places, probabilities = self._chance_moves
        return self.nodes.exactly_to_leaves(np.multiply, led, probabilities[places])

    def steps(self, behaviour: np.ndarray) -> np.ndarray:
        """The probability of the move that leads to each node, be it a player's or chance's."""
        steps, (led, places, probabilities) = behaviour[self.arrivals], self._chance_moves
        steps[led] = probabilities.astype(steps.dtype)[places]
        return steps

    def exact_steps(self, behaviour: Sequence[mpq]) -> list[mpq]:
        return self.steps(np.fromiter(behaviour, object, self.count)).tolist()

    def node_reach(self, behaviour: Floats) -> Floats:
        return self.nodes.along_paths(np.multiply, self.steps(behaviour))

    @lazy
    def nodes_by_set(self) -> tuple[Ints, Ints]:
        """The players' nodes, set by set and then depth first; and where each set's begin."""
        places = np.full(len(self.nodes.owners) + 1, -1)
        places[self.set_ids] = np.arange(len(self.set_ids))
        owned = np.flatnonzero(places[self.nodes.sets] >= 0)
        sets = places[self.nodes.sets[owned]]
        starts = np.append(0, np.cumsum(np.bincount(sets, minlength=len(self.set_ids))))
        return owned[np.argsort(sets, kind="stable")], starts

    @lazy
    def members(self) -> list[list[int]]:
        """Each set's nodes."""
        nodes, starts = (part.tolist() for part in self.nodes_by_set)
        return [nodes[start:stop] for start, stop in pairwise(starts)]

    @lazy
    def depths(self) -> Ints:
        """The number of moves in each sequence."""
        depths = [0] * self.count
        for parent, first, stop in self.sets.tolist():
            depths[first:stop] = [depths[parent] + 1] * (stop - first)
        return np.array(depths)

    @lazy
    def table(self) -> Table:
        """The game in floats, for the kernels. Leaves with the same sequences share a cell."""
        chances = self.node_reach(np.ones(self.count))[self.nodes.leaves]
        cell = self.at_leaves[:, 0]
        for player in range(1, self.players):
            check_cancelled()
            cell = np.unique(cell * self.count + self.at_leaves[:, player], return_inverse=True)[1]
        check_cancelled()
        cells = np.zeros((self.players, cell.max() + 1), np.uint32)
        cells[:, cell] = self.at_leaves.T
        weights = np.array([np.bincount(cell, chances * own) for own in self.leaf_payoffs.scaled.T])
        starts = np.append(0, np.cumsum(np.bincount(cells.ravel(), minlength=self.count)))
        if self.players == 2:  # they are in the order of the first player's sequences already
            order = np.argsort(cells[1], kind="stable")
            cells[0], weights[0] = cells[0, order], weights[0, order]
        return Table(self.sets, self.set_starts, self.roots, cells, weights, starts)

    def uniform(self) -> Floats:
        return self.behaviour_of(np.ones(self.count))

    def behaviour_of(self, weights: Floats) -> Floats:
        """From a realization plan, or any weights. A set that has none is played uniformly."""
        behaviour, own = np.ones(self.count), np.maximum(weights[self.moves], 0)
        sets = self.move_sets
        own = own + (np.bincount(sets, own) == 0)[sets]
        behaviour[self.moves] = own / np.bincount(sets, own)[sets]
        return behaviour
