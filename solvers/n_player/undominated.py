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
from gmpy2 import mpz

from solvers.bimatrix.undominated import survives
from solvers.core.exact_profile import flat_of
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile, amended, floats_of
from solvers.core.rationals import Weights
from solvers.interrupt import in_blocks
from solvers.kernels.measuring.undominated import is_shown_undominated
from solvers.kernels.players.best_replies import mark_open_replies
from solvers.n_player.tensors import PayoffTensors

MOST_COMPARED = 40_000  # payoffs, so that the linear program never holds up a deadline
_ROWS_AT_ONCE = 5000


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


def doubts_about(tensors: PayoffTensors, equilibrium: Profile) -> list[Doubt]:
    """A game without ties has none."""
    assert equilibrium.exact
    is_open, doubts = np.zeros(tensors.count, np.int64), []
    if mark_open_replies(*tensors.raveled, floats_of(equilibrium), is_open):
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


def comparison_for(tensors: PayoffTensors, doubt: Doubt) -> Comparison | None:
    """The replies against each joint action that differs from the rest. None if that is too many.
    The opponent plays an added first action, at which all the replies tie."""
    numbers, replies = tensors.tables[doubt.player].numbers, [*doubt.replies]
    arrays = [array for array in (numbers.floats, numbers.slots) if array is not None]
    distinct: dict[bytes, int] = {}
    for rows in in_blocks(len(numbers.floats), 400_000 // _ROWS_AT_ONCE + len(replies)):
        block = np.ascontiguousarray(np.hstack([array[rows][:, replies] for array in arrays]))
        keys = block.view(f"V{block[0].nbytes}").ravel().tolist()
        distinct |= {key: at for at, key in enumerate(keys, rows.start)}
        if len(distinct) * len(replies) > MOST_COMPARED:
            return None
    against = np.array([0, *distinct.values()])[:, None]
    actions = np.tile(replies, (len(against), 1))
    actions[0] = replies[0]
    return Comparison(
        Payoffs(numbers.rearranged(lambda array: array[against, actions])),
        [mpz(action in doubt.support) for action in replies],
        [mpz(at == 0) for at in range(len(against))],
    )


def is_cleared(tensors: PayoffTensors, doubt: Doubt, tremble: Weights) -> bool:
    """`tremble` is over the opponent's actions in the comparison. It is empty in the quick case."""
    if not tremble:
        return survives_in_order(tensors, doubt)
    comparison = comparison_for(tensors, doubt)
    return comparison is not None and survives(*comparison, tremble)


def with_trembles(
    tensors: PayoffTensors, profile: Profile, trembles: Mapping[int, Weights]
) -> Profile:
    """The profile, called undominated if the trembles, by player, clear every doubt."""
    holds = profile.certified and all(
        doubt.player in trembles and is_cleared(tensors, doubt, trembles[doubt.player])
        for doubt in doubts_about(tensors, profile)
    )
    return amended(profile, undominated=holds)
