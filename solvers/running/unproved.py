"""Why a run whose ε is down to rounding error has no proof."""

from collections.abc import Callable

from solvers.core.candidate import FLOAT_EQUILIBRIUM
from solvers.core.profile import Profile

_NO_PROOF = "ε is at the level of rounding error, but there is no proof: "
_WHILE_PROVING = "the job ended while its answer was being proved. More time should finish it."
_USE_INTERVAL = (
    ' So should arithmetic "interval", which is much quicker, and proves that an equilibrium is '
    "within 1e-9."
)
_WITH_NO_END = "the search had not come to an end point that could be proved. Allow it more time."
_ADVICE = "If this ε will do, set target_epsilon to 1e-11. Otherwise allow more time, or "
LAST_DIGITS_NOTE = (
    f"{_NO_PROOF}this game's equilibria may turn on the last digits of its payoffs, and no search "
    f"has found one there. {_ADVICE}round the payoffs to the digits that matter."
)
FAILED_PROOF_NOTE = (
    f"{_NO_PROOF}no point that the search has come to could be proved, which can happen where "
    f"actions tie or nearly tie. {_ADVICE}try another seed."
)
NOTES_WHILE_RUNNING = (LAST_DIGITS_NOTE, FAILED_PROOF_NOTE)  # the others speak of a job's end


def unproved_note(
    best: Profile | None,
    *,
    proving: bool,
    suits_interval: Callable[[], bool],
    floats_failed: bool,
    has_long_digits: Callable[[], bool],
) -> str | None:
    if best is None or best.certified or best.epsilon > FLOAT_EQUILIBRIUM:
        return None
    if floats_failed:
        return LAST_DIGITS_NOTE if has_long_digits() else FAILED_PROOF_NOTE
    if not proving:
        return _NO_PROOF + _WITH_NO_END
    return _NO_PROOF + _WHILE_PROVING + (_USE_INTERVAL if suits_interval() else "")
