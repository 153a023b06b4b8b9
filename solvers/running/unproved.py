"""Why a run whose ε is down to rounding error has no proof."""

from solvers.games.profile import Profile

_ROUNDING_LEVEL = 1e-11
_OPENING = "ε is at the level of rounding error, but there is no proof: "
_WHILE_PROVING = "the job ended while its answer was being proved. More time should finish it."
_AFTER_FAILURE = (
    "this game's equilibria turn on the last digits of its payoffs, and the searches that see "
    "those had not found one. Allow more time, or round the payoffs to the digits that matter."
)
_WITH_NO_END = "the search had not come to an end point that could be proved. Allow it more time."


def unproved_note(best: Profile | None, *, proving: bool, floats_failed: bool) -> str | None:
    if best is None or best.certified or best.epsilon > _ROUNDING_LEVEL:
        return None
    if floats_failed:
        return _OPENING + _AFTER_FAILURE
    return _OPENING + (_WHILE_PROVING if proving else _WITH_NO_END)
