"""From each player's regrets to a profile with its measures."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.exact_profile import exact_from_flat
from solvers.core.layout import Layout
from solvers.core.literals import float_value
from solvers.core.profile import Profile, profile_from_flat
from solvers.core.rationals import nonzero_float, reportable
from solvers.kernels.arrays import Floats

Unit = tuple[mpq, mpq]  # a player's least payoff, and the range of them


class Regrets(NamedTuple):
    """Of one player, in its own units."""

    payoff: mpq
    gain: mpq  # from a best reply
    worst_shortfall: mpq  # of an action that it plays
    all_shortfalls: mpq


def float_profile(
    layout: Layout,
    flat: Floats,
    found_by: str,
    regrets: Floats,
    units: Sequence[Unit],
    sign: int = 1,
    **claims: Any,
) -> Profile:
    """`regrets` has a row like a `Regrets` for each player, with payoffs from 0 to 1."""
    payoffs, gains, worst, totals = regrets.T.tolist()
    scaled = [*zip(map(float_value, payoffs), map(float_value, gains), units, strict=True)]
    return profile_from_flat(
        layout,
        flat,
        payoffs=tuple(reportable(sign * (low + span * p)) for p, _, (low, span) in scaled),
        epsilon=max(gains),
        epsilon_ws=max(worst),
        regret=sum(totals),
        gains=tuple(reportable(span * gain) for _, gain, (_, span) in scaled),
        found_by=found_by,
        **claims,
    )


def exact_profile(
    layout: Layout,
    flat: Sequence[mpq],
    found_by: str,
    regrets: Sequence[Regrets],
    radius: mpq,
    units: Callable[[], Sequence[Unit]],
    sign: int = 1,
    **claims: Any,
) -> Profile:
    """`radius` is what the judge has proved, or 0. `units` is called only if someone gains."""
    is_equilibrium = not any(one.gain for one in regrets)
    spans = [1] * len(regrets) if is_equilibrium else [span for _, span in units()]
    gains, worst, totals = (
        [one[at] / span for one, span in zip(regrets, spans, strict=True)] for at in (1, 2, 3)
    )
    payoffs, certified = [sign * one.payoff for one in regrets], is_equilibrium or bool(radius)
    # Within the radius a payoff moves by at most this share of its span. Less is shown as 0.
    error_share = 0 if is_equilibrium else radius * len(flat)
    shown = zip(payoffs, spans, strict=True)
    return profile_from_flat(
        layout,
        np.array(flat, np.float64),
        payoffs=tuple(
            reportable(one) if abs(one) > error_share * span else 0.0 for one, span in shown
        ),
        epsilon=nonzero_float(max(gains)),
        epsilon_ws=nonzero_float(max(worst)),
        regret=nonzero_float(sum(totals)),
        gains=tuple(reportable(one.gain) for one in regrets),
        found_by=found_by,
        certified=certified,
        exact=exact_from_flat(layout, flat, payoffs),
        radius=(0.0 if is_equilibrium else nonzero_float(radius)) if certified else None,
        **claims,
    )
