"""What trees and games of many players share: a search's offer, and a profile from its measures."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.games.general_profile import ExactStrategies, GeneralProfile, Layout
from solvers.games.literals import float_value, nearest_float
from solvers.games.profile import reportable
from solvers.kernels.arrays import Floats

Unit = tuple[mpq, mpq]  # a player's least payoff, and the range of them
RADIUS = mpq(1, 10**30)  # the most that is called proved


class Offer(NamedTuple):
    """Probabilities as the game lays them out: an array of floats, or a list of rationals."""

    flat: Any
    found_by: str
    # For the judge to check, if an equilibrium is only said to be near: a `Box` in the strategic
    # form or, in a tree, a mapping with one for each stage that needs it.
    evidence: Any = None
    bases: None = None  # as of a `Candidate`: the driver has no proof to wait for


class Standing(NamedTuple):
    """Of one player, in its own units."""

    payoff: mpq
    gain: mpq  # from a best reply
    worst_shortfall: mpq  # of an action that it plays
    all_shortfalls: mpq


def float_profile(
    layout: Layout,
    offer: Offer,
    standings: Floats,
    units: Sequence[Unit],
    sign: int = 1,
    **more: Any,
) -> GeneralProfile:
    """`standings` has a row like a `Standing` for each player, with payoffs from 0 to 1."""
    payoffs, gains, worst, totals = standings.T.tolist()
    return GeneralProfile(
        layout,
        offer.flat,
        tuple(
            reportable(sign * (low + span * float_value(p)))
            for p, (low, span) in zip(payoffs, units, strict=True)
        ),
        max(gains),
        max(worst),
        sum(totals),
        tuple(reportable(span * float_value(g)) for g, (_, span) in zip(gains, units, strict=True)),
        offer.found_by,
        **more,
    )


def exact_profile(
    layout: Layout,
    offer: Offer,
    standings: Sequence[Standing],
    radius: mpq,
    units: Any,
    sign: int = 1,
    **more: Any,
) -> GeneralProfile:
    """`radius` is what the judge has proved, or 0. `units` is called only if someone gains, and
    gives them exactly."""
    is_equilibrium = not any(one.gain for one in standings)
    spans = [1] * len(standings) if is_equilibrium else [span for _, span in units()]
    gains, worst, totals = (
        [one[at] / span for one, span in zip(standings, spans, strict=True)] for at in (1, 2, 3)
    )
    payoffs, certified = [sign * one.payoff for one in standings], is_equilibrium or bool(radius)
    # Within the radius a payoff moves by at most this share of its span. Less is shown as 0.
    blur = 0 if is_equilibrium else radius * len(offer.flat)
    return GeneralProfile(
        layout,
        np.array(offer.flat, np.float64),
        tuple(
            reportable(one * (abs(one) > blur * span))
            for one, span in zip(payoffs, spans, strict=True)
        ),
        _not_to_zero(max(gains)),
        _not_to_zero(max(worst)),
        _not_to_zero(sum(totals)),
        tuple(reportable(one.gain) for one in standings),
        offer.found_by,
        certified,
        ExactStrategies(layout, offer.flat, payoffs),
        (0.0 if is_equilibrium else _not_to_zero(radius)) if certified else None,
        **more,
    )


def _not_to_zero(value: mpq) -> float:
    return max(nearest_float(value), 5e-324) if value else 0.0
