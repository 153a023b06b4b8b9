"""Why a run whose ε is down to rounding error has no proof."""

from solvers.games.profile import Profile
from solvers.proof.judging import FLOAT_EQUILIBRIUM

_OPENING = "ε is at the level of rounding error, but there is no proof: "
_WHILE_PROVING = "the job ended while its answer was being proved. More time should finish it."
# The only one that is also true of a job that is still running.
LAST_DIGITS_NOTE = _OPENING + (
    "this game's equilibria turn on the last digits of its payoffs, and no search has found one "
    "there. If this ε will do, set target_epsilon to 1e-11. Otherwise allow more time, or round "
    "the payoffs to the digits that matter."
)
_WITH_NO_END = "the search had not come to an end point that could be proved. Allow it more time."


def unproved_note(best: Profile | None, *, proving: bool, floats_failed: bool) -> str | None:
    if best is None or best.certified or best.epsilon > FLOAT_EQUILIBRIUM:
        return None
    if floats_failed:
        return LAST_DIGITS_NOTE
    return _OPENING + (_WHILE_PROVING if proving else _WITH_NO_END)
