"""The supports that an equilibrium may have, and what must hold on each. All of it is exact.

An action is not played if another is never worse against the others' supports, and somewhere
better, since all of a support is played (after Porter, Nudelman and Shoham, 2008).
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, compress

import numpy as np

from solvers.core.payoffs import joint
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.n_player.enumeration.subdivision import Forms
from solvers.n_player.tensors import PayoffTensors

Actions = tuple[int, ...]
Support = tuple[Actions, ...]  # each player's

_MOST_REMEMBERED = 20_000  # actions' verdicts are kept for so many supports of the others
_MOST_AT_ONCE = 100_000  # comparisons
_FIRST_BLOCK = 16  # of outcomes; few rivals survive it
_as_int = np.frompyfunc(int, 1, 1)


def mixed_supports(tensors: PayoffTensors) -> Iterator[Support | None]:
    """Those in which somebody mixes, smallest first. None stands for one that is ruled out."""
    tables = [table.in_true_order() for table in tensors.tables]
    left = yield from _not_strictly_dominated(tensors, tables)

    @lru_cache(maxsize=_MOST_REMEMBERED)
    def playable(player: int, others: Support) -> Actions:
        supports = [*others[:player], (), *others[player:]]
        payoffs = tables[player][joint(tensors.shape, supports, player)]
        return _undominated(payoffs, left[player], is_strict=False)

    counts = [*map(len, left)]
    for total in range(len(counts) + 1, sum(counts) + 1):
        for sizes in _sizes(counts, total):
            yield from _with_sizes(left, sizes, playable)


def _with_sizes(
    left: list[Actions], sizes: tuple[int, ...], playable: Callable[[int, Support], Actions]
) -> Iterator[Support | None]:
    """The player with the largest support chooses last, among the actions that it might play."""
    last = sizes.index(max(sizes))
    for others in _subsets(left[:last] + left[last + 1 :], sizes[:last] + sizes[last + 1 :]):
        yield None
        for own in combinations(playable(last, others), sizes[last]):
            support = *others[:last], own, *others[last:]
            is_possible = all(
                {*actions}.issubset(playable(player, support[:player] + support[player + 1 :]))
                for player, actions in enumerate(support)
            )
            yield support if is_possible else None


def _sizes(counts: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """Every way to share out the total, with at least 1 and at most its count for each."""
    if not counts:
        yield ()
        return
    first, *rest = counts
    for size in range(max(1, total - sum(rest)), min(first, total - len(rest)) + 1):
        for others in _sizes(rest, total - size):
            yield size, *others


def _subsets(actions: Sequence[Actions], sizes: Sequence[int]) -> Iterator[Support]:
    """Unlike `itertools.product`, it does not list each player's subsets first."""
    if not actions:
        yield ()
        return
    for own in combinations(actions[0], sizes[0]):
        for others in _subsets(actions[1:], sizes[1:]):
            yield own, *others


def _not_strictly_dominated(
    tensors: PayoffTensors, tables: list[Floats]
) -> Generator[None, None, list[Actions]]:
    left, before = [(*range(count),) for count in tensors.shape], None
    while left != before:
        before = left.copy()
        for player, table in enumerate(tables):
            yield None
            payoffs = table[joint(tensors.shape, left, player)]
            left[player] = _undominated(payoffs, left[player], is_strict=True)
    return left


def _undominated(payoffs: Floats, actions: Actions, is_strict: bool) -> Actions:
    """Of these actions, by one another. `payoffs` is [outcome of the others, action]."""
    payoffs, kept = payoffs[:, actions], []
    if payoffs.size * len(actions) <= _MOST_AT_ONCE:
        better = payoffs[:, :, None] > payoffs[:, None, :]
        somewhere = better.any(axis=0)
        dominates = better.all(axis=0) if is_strict else somewhere & ~somewhere.T
        return (*compress(actions, np.ravel(~dominates.any(axis=0))),)
    for at, action in enumerate(actions):
        check_cancelled()
        own, holds = payoffs[:, at, None], np.greater if is_strict else np.greater_equal
        rivals = payoffs[:, holds(payoffs[:_FIRST_BLOCK], own[:_FIRST_BLOCK]).all(axis=0)]
        if not (holds(rivals, own).all(axis=0) & (rivals > own).any(axis=0)).any():
            kept.append(action)
    return (*kept,)


def forms_of(tensors: PayoffTensors, support: Support) -> Forms:
    """What each action earns beyond the first that its player plays. There is a simplex for each
    player who mixes."""
    mixers = [player for player, actions in enumerate(support) if len(actions) > 1]
    equations, inequalities = [], []
    for player, (integers, _) in enumerate(tensors.integers(support)):
        check_cancelled()
        shape = [1 if other == player else len(support[other]) for other in mixers]
        payoffs, (first, *played) = _as_int(integers).reshape(-1, *shape), support[player]
        for action, gap in enumerate(payoffs - payoffs[first]):
            if action in played:
                equations.append(gap)
            elif max(gap.flat) > 0:
                inequalities.append(gap)
    return Forms(tuple(len(support[player]) for player in mixers), equations, inequalities)
