"""Finding the trembles that clear a doubt, or that its strategy is weakly dominated."""

from typing import Literal

from solvers.bimatrix.trembles import Spend, _tremble
from solvers.core.profile import Profile, amended
from solvers.core.rationals import Weights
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


def tremble_for(
    tensors: PayoffTensors, doubt: Doubt, spend: Spend
) -> Weights | Literal["dominated", "undecided"]:
    joint_actions = tensors.size // tensors.shape[doubt.player]
    spend(joint_actions * len(doubt.replies))
    if survives_in_order(tensors, doubt):
        return []
    spend(_CALL_NS + _JOINT_ACTION_NS * joint_actions)
    if comparison := comparison_for(tensors, doubt):
        return _tremble(*comparison, spend) or "dominated"
    return "undecided"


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
        found = tremble_for(self._tensors, doubt, lambda _: check_cancelled())
        if isinstance(found, str):
            return False if found == "dominated" else None
        return is_cleared(self._tensors, doubt, found) or None
