"""The reduced strategic form: a strategy says what to do only where its own moves can lead."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.errors import InputTooLarge
from solvers.core.lazy import lazy
from solvers.core.limits import Limits
from solvers.core.literals import clear_denominators
from solvers.core.number_array import Numbers, concatenate, from_rationals
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.trees.sequences import SequenceForm

_PAST_ANY_LIMIT = 10**18


class ReducedForm:
    """Raises InputTooLarge if it is past the limits."""

    def __init__(self, game: SequenceForm, limits: Limits) -> None:
        counts = [1] * game.count  # for each sequence, the ways to go on after it
        self._counts, self._strides = counts, []
        for parent, first, stop in game.sets[::-1].tolist():
            self._strides.append(counts[parent])
            counts[parent] = min(counts[parent] * sum(counts[first:stop]), _PAST_ANY_LIMIT)
        self._game, self.shape = game, tuple(counts[root] for root in game.roots[:-1])
        cells = math.prod(self.shape)
        entries = max(map(math.prod, zip(self.shape, np.diff(game.roots).tolist(), strict=True)))
        if (
            cells > limits.max_cells
            or max(self.shape) > limits.max_actions
            or entries > 10 * limits.max_cells
        ):
            size = "×".join("countless" if n == _PAST_ANY_LIMIT else str(n) for n in self.shape)
            raise InputTooLarge(
                f"the tree's strategic form is {size}; the limits are {limits.max_cells} cells "
                f"and {limits.max_actions} strategies for a player"
            )
        if len(self.shape) > 2:
            try:
                limits.check_actions(self.shape)
            except InputTooLarge as error:
                raise InputTooLarge(f"the tree's strategic form is too large: {error}") from None

    @lazy
    def strategies_with(self) -> list[Ints]:
        """For each sequence, the strategies that play it."""
        game, counts, strides = self._game, self._counts, self._strides[::-1]
        found = [np.empty(0, np.int64)] * game.count
        ranks = found.copy()  # of each such strategy, among the ways to go on after the sequence
        for root in game.roots[:-1]:
            found[root] = ranks[root] = np.arange(counts[root])
        for (parent, first, stop), stride in zip(game.sets.tolist(), strides, strict=True):
            rank = ranks[parent] // stride % sum(counts[first:stop])
            for move in range(first, stop):
                check_cancelled()
                is_chosen = (rank >= 0) & (rank < counts[move])
                found[move], ranks[move] = found[parent][is_chosen], rank[is_chosen]
                rank = rank - counts[move]
        return found

    def payoffs(self, player: int) -> Numbers:
        game, sums = self._game, dict[tuple[int, ...], mpq]()
        chances, payoffs = game.exact_chances, game.leaf_payoffs.exact[:, player]
        leaves = zip(game.at_leaves.tolist(), chances, payoffs, strict=True)
        for sequences, chance, payoff in leaves:
            check_cancelled()
            key = tuple(sequences)
            sums[key] = sums.get(key, 0) + chance * payoff
        integers, denominator = clear_denominators([*sums.values()])
        is_short = sum(map(abs, integers)) < 2**63
        totals = np.zeros(self.shape, np.int64 if is_short else object)
        for sequences, integer in zip(sums, integers, strict=True):
            check_cancelled()
            totals[np.ix_(*(self.strategies_with[one] for one in sequences))] += int(integer)
        values, places = np.unique(totals, return_inverse=True)
        numbers = from_rationals([mpq(value, denominator) for value in values.tolist()])
        return numbers.rearranged(lambda flat: flat[places.reshape(self.shape)])

    def stacked(self) -> Numbers:
        """All payoffs, indexed by player and then by each player's strategy."""
        own = [self.payoffs(player).rearranged(np.ravel) for player in range(len(self.shape))]
        return concatenate(own).rearranged(lambda flat: flat.reshape(-1, *self.shape))

    def labels(self, player: int, actions: Sequence[Sequence[str]]) -> list[str]:
        """`actions` has the labels of each of the player's sets."""
        moves: list[list[str]] = [[] for _ in range(self.shape[player])]
        for (_, first, _), labels in zip(self._game.sets_of(player).tolist(), actions, strict=True):
            for move, label in enumerate(labels if len(labels) > 1 else (), first):
                for strategy in self.strategies_with[move].tolist():
                    moves[strategy].append(label)
        return [", ".join(own) or "no choice" for own in moves]

    def realization_plan(self, mixes: Sequence[Sequence[Any]]) -> list[Any]:
        """The weight that the players' mixes, exact or not, put on each sequence."""
        plan = []
        for player in range(self._game.players):
            mix = np.array(mixes[player], object)
            own = self.strategies_with[self._game.sequences_of(player)]
            plan += [mix[strategies].sum() for strategies in own]
        return plan
