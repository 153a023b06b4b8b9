"""Finding the trembles that clear a doubt, or that its strategy is weakly dominated."""

from typing import Literal

from solvers.bimatrix.trembles import Spend, supporting_tremble
from solvers.core.profile import Profile, amended
from solvers.core.rationals import Weights
from solvers.engine.refinement import OutOfEffort
from solvers.interrupt import check_cancelled
from solvers.n_player.game import NPlayerGame, tensors_of
from solvers.n_player.tensors import PayoffTensors
from solvers.n_player.undominated import (
    Doubt,
    comparison_for,
    doubts_about,
    is_cleared,
    survives_in_order,
)

_CALL_NS, _JOINT_ACTION_NS = 200_000, 200
_MARKING_NS = 5 * 10**8  # for one strategy


class Allowance:
    """The work that may be done. It is estimated, so that a seed repeats."""

    def __init__(self, most_ns: float) -> None:
        self.most_ns, self.spent_ns = most_ns, 0.0

    def spend(self, nanoseconds: float) -> None:
        """Call before the work."""
        check_cancelled()
        self.spent_ns += nanoseconds
        if self.spent_ns > self.most_ns:
            raise OutOfEffort


def tremble_for(
    tensors: PayoffTensors, doubt: Doubt, spend: Spend
) -> Weights | Literal["dominated", "undecided"]:
    joint_actions = tensors.size // tensors.shape[doubt.player]
    spend(joint_actions * len(doubt.replies))
    if survives_in_order(tensors, doubt):
        return []
    spend(_CALL_NS + _JOINT_ACTION_NS * joint_actions)
    payoffs, own, other, is_whole = comparison_for(tensors, doubt, spend)
    return supporting_tremble(payoffs, own, other, spend) or (
        "dominated" if is_whole else "undecided"
    )


class Marker:
    """Decides `undominated` for equilibria of one game, and remembers each support's verdict."""

    def __init__(self, game: NPlayerGame) -> None:
        self._tensors = tensors_of(game)
        self._verdicts: dict[object, bool | None] = {}

    def __call__(self, profile: Profile) -> Profile:
        if profile.undominated or not profile.certified:
            return profile
        holds: bool | None = True
        for doubt in doubts_about(self._tensors, profile):
            key = doubt.player, doubt.support
            if key not in self._verdicts:
                self._verdicts[key] = self._decide(doubt)
            if self._verdicts[key] is False:
                return amended(profile, undominated=False)
            holds = holds and self._verdicts[key]
        return amended(profile, undominated=holds)

    def _decide(self, doubt: Doubt) -> bool | None:
        try:
            found = tremble_for(self._tensors, doubt, Allowance(_MARKING_NS).spend)
        except OutOfEffort:
            return None
        if isinstance(found, str):
            return False if found == "dominated" else None
        return is_cleared(self._tensors, doubt, found) or None
