"""What a candidate is worth: its measures and, for an end point, the proof."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.games.game import Game
from solvers.games.literals import clear_denominators, float_value
from solvers.games.profile import Profile
from solvers.proof.candidate import Candidate
from solvers.proof.certificate import certify
from solvers.proof.exact_measures import measure_exactly
from solvers.proof.float_measures import measure
from solvers.proof.small import prove_small

FLOAT_NOISE = 1e-13  # below this, floats cannot tell ε from zero
FLOAT_EQUILIBRIUM = 1e-11  # what passes for zero when the proof is skipped
_QUICK_PROOF_SUPPORT = 30


class Verdict(NamedTuple):
    profile: Profile
    is_equilibrium: bool


def judge(
    game: Game, candidate: Candidate, arithmetic: str, best: Profile | None
) -> Iterator[Verdict]:
    """Ever firmer verdicts. The caller may stop listening, and so skip the slow ones."""
    x, y, found_by, bases = candidate
    if not (isinstance(x, np.ndarray) and isinstance(y, np.ndarray)):
        yield _exact_verdict(measure_exactly(game, list(x), list(y), found_by))
        return
    if bases and arithmetic != "float" and (proved := prove_small(game, x, y, bases, found_by)):
        yield Verdict(proved, True)
        return
    profile = measure(game, x, y, found_by)
    if profile is None:
        return
    if arithmetic == "float":
        yield Verdict(profile, bool(bases) and profile.epsilon <= FLOAT_EQUILIBRIUM)
        return
    if bases:
        if len(bases[0].support) > _QUICK_PROOF_SUPPORT:
            yield Verdict(profile, False)  # the proof may outlast the deadline
        if exact := certify(game, *bases, found_by):
            yield _exact_verdict(exact)
            if exact.certified:
                return
    # One exact measure shows that ε is down to rounding. More would only slow the search.
    if profile.epsilon < FLOAT_NOISE <= (best.epsilon if best else 1):
        x, y = (clear_denominators([*map(float_value, mix)])[0] for mix in (profile.x, profile.y))
        yield _exact_verdict(measure_exactly(game, x, y, found_by))
    elif profile.epsilon >= FLOAT_NOISE:
        yield Verdict(profile, False)


def _exact_verdict(profile: Profile) -> Verdict:
    return Verdict(profile, profile.certified)
