"""What `undominated` means for three or more players: no player's strategy is weakly dominated, by
any mix, against the joint actions of the others.

That is so exactly if all the actions that it plays are best replies to one belief that gives every
joint action some chance. So it depends only on the support, which a box shares with its centre. The
belief may be correlated, so this is weaker than trembling-hand perfection.

A mix that dominates an equilibrium strategy is a best reply too. So only the best replies need be
compared, and that is the two-player question, with the others taken as one opponent.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz

from solvers.bimatrix.trembles import Spend
from solvers.bimatrix.undominated import survives
from solvers.core.exact_profile import flat_of
from solvers.core.number_array import Numbers, concatenate, from_rationals
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile, amended, floats_of
from solvers.core.rationals import Weights
from solvers.interrupt import check_cancelled
from solvers.kernels.measuring.undominated import is_shown_undominated
from solvers.kernels.players.best_replies import mark_open_replies
from solvers.n_player.dominance import scattered
from solvers.n_player.tensors import PayoffTensors

_MOST_COMPARED = 20_000  # payoffs, so that the linear program never holds up a deadline
_SUM_NS = 300  # for each payoff


class Doubt(NamedTuple):
    """A strategy of an equilibrium that ties leave in doubt."""

    player: int
    support: tuple[int, ...]
    replies: tuple[int, ...]  # all the best ones, and perhaps more


class Comparison(NamedTuple):
    """A doubt as the arguments of the two-player checker."""

    payoffs: Payoffs
    own: Weights
    other: Weights
    is_whole: bool  # or else finding no tremble does not show that there is none


def doubts_about(tensors: PayoffTensors, equilibrium: Profile) -> list[Doubt]:
    """A game without ties has none."""
    assert equilibrium.exact
    is_open, doubts = np.zeros(tensors.count, np.int64), []
    is_exact = tensors.numbers.slots is None
    if mark_open_replies(*tensors.raveled, is_exact, floats_of(equilibrium), is_open):
        for player, part in enumerate(tensors.parts):
            if replies := np.flatnonzero(is_open[part]).tolist():
                mix = flat_of(equilibrium.exact)[part]
                support = (action for action, share in enumerate(mix) if share)
                doubts.append(Doubt(player, tuple(support), tuple(replies)))
    return doubts


def survives_in_order(tensors: PayoffTensors, doubt: Doubt) -> bool:
    """The quick case, in which the order of the payoffs is enough."""
    table = tensors.in_true_order[doubt.player]
    rivals = np.array([at for at in doubt.replies if at not in doubt.support], np.int64)
    return bool(is_shown_undominated(table, np.zeros(len(table)), np.array(doubt.support), rivals))


def comparison_for(tensors: PayoffTensors, doubt: Doubt, spend: Spend) -> Comparison:
    """The opponent plays an added first action, at which all the replies tie. Its others are the
    joint actions that differ; or if those are too many, some of them, and even play of all."""
    table, replies = tensors.tables[doubt.player], [*doubt.replies]
    distinct, is_whole = _distinct_rows(table.numbers, replies)
    rows = table.numbers.rearranged(lambda array: array[np.ix_(distinct, replies)].ravel())
    parts = [Numbers(np.zeros(len(replies))), rows]
    if not is_whole:
        spend(_SUM_NS * table.opponent_actions * len(replies))
        lines = table.in_integers(replies, range(table.opponent_actions))
        parts.append(from_rationals([mpq(sum(line), unit) for line, unit in lines]))
    numbers = concatenate(parts).rearranged(lambda flat: flat.reshape(-1, len(replies)))
    own = [mpz(action in doubt.support) for action in replies]
    other = [mpz(at == 0) for at in range(numbers.shape[0])]
    return Comparison(Payoffs(numbers), own, other, is_whole)


def _distinct_rows(numbers: Numbers, columns: list[int]) -> tuple[list[int], bool]:
    """And whether those are all."""
    arrays = [array for array in (numbers.floats, numbers.slots) if array is not None]
    order, most = scattered(numbers.shape[0]), 1 + _MOST_COMPARED // len(columns)
    distinct: dict[bytes, int] = {}
    for start in range(0, len(order), most):
        check_cancelled()
        rows = order[start : start + most]
        block = np.hstack([array[rows[:, None], columns] for array in arrays]).copy(order="C")
        keys = block.view(f"V{block[0].nbytes}").ravel().tolist()
        distinct.update(zip(keys, rows.tolist(), strict=True))
        if len(distinct) > most:
            return [*distinct.values()][:most], False
    return [*distinct.values()], True


def is_cleared(tensors: PayoffTensors, doubt: Doubt, tremble: Weights) -> bool:
    """`tremble` is over the opponent's actions in the comparison. It is empty in the quick case."""
    if not tremble:
        return survives_in_order(tensors, doubt)
    payoffs, own, other, _ = comparison_for(tensors, doubt, lambda _: None)
    return len(tremble) == len(other) and survives(payoffs, own, other, tremble)


def with_trembles(
    tensors: PayoffTensors, profile: Profile, trembles: Mapping[int, Weights]
) -> Profile:
    """The profile, called undominated if the trembles, by player, clear every doubt."""
    holds = profile.certified and all(
        doubt.player in trembles and is_cleared(tensors, doubt, trembles[doubt.player])
        for doubt in doubts_about(tensors, profile)
    )
    return amended(profile, undominated=holds)
