"""Measuring a candidate and, if it is an end point, proving it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvers.bimatrix.candidate import Bases, Mix
from solvers.bimatrix.game import Game
from solvers.bimatrix.proof.certificate import certify
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.bimatrix.proof.float_measures import measure
from solvers.bimatrix.proof.interval import enclose, is_worth_enclosing
from solvers.bimatrix.proof.small import prove_small
from solvers.bimatrix.trembles import Marker
from solvers.bimatrix.undominated import Trembles, with_trembles
from solvers.core.candidate import FLOAT_EQUILIBRIUM, FLOAT_NOISE, Candidate, Verdict
from solvers.core.literals import clear_denominators, float_value
from solvers.core.names import SIDES
from solvers.core.profile import Profile, label_profile
from solvers.core.strategies import as_rescaled, listed_as, read_strategy

_QUICK_PROOF_SUPPORT = 30


def judge(
    game: Game,
    candidate: Candidate[tuple[Mix, Mix], Bases | Trembles],
    arithmetic: str,
    best: Profile | None,
) -> Iterator[Verdict]:
    """Ever firmer verdicts. The caller may stop iterating, and so skip the slow ones."""
    (x, y), found_by, bases = candidate
    if isinstance(bases, Trembles):
        measured = measure_exactly(game, list(x), list(y), found_by)
        yield _exact_verdict(with_trembles(game, measured, bases))
        return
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
        may_enclose = arithmetic == "interval" and is_worth_enclosing(bases)
        if may_enclose and (near := enclose(game, bases[0].support, bases[1].support, found_by)):
            yield Verdict(near, True)
            return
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


def verify_pair(game: Game, x: Any, y: Any) -> Profile:
    x_weights, x_sums_to_one = read_strategy("x", x, game.shape[0], "row")
    y_weights, y_sums_to_one = read_strategy("y", y, game.shape[1], "column")
    profile = measure_exactly(game, x_weights, y_weights, "caller")
    rescaled = [
        name for name, is_whole in (("x", x_sums_to_one), ("y", y_sums_to_one)) if not is_whole
    ]
    profile = (
        as_rescaled(profile, rescaled, undominated=False) if rescaled else Marker(game)(profile)
    )
    return label_profile(profile, vars(game))


def verify(game: Game, strategies: Any) -> Profile:
    pair = listed_as("strategies", strategies, SIDES, "player", "/strategies")
    mixes = []
    for at, labels in enumerate((game.row_labels, game.column_labels)):
        names, place = labels or [*map(str, range(game.shape[at]))], f"/strategies/{at}"
        mixes.append(listed_as(f"strategies[{at}]", pair[at], names, "action", place, 0))
    return verify_pair(game, *mixes)
