"""From an equilibrium in floats to one in rationals, or to a box that the checker accepts.

Nothing here is trusted. Where ties or a continuum leave the equations singular, it tries giving
equal probabilities one unknown, and pinning the unknowns that are free at simple fractions.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq, mpz

from solvers.core.candidate import RADIUS
from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.linalg.independent import nonsingular_square
from solvers.linalg.linear import solve_with_denominator
from solvers.n_player.chart import Chart, Group, chart_of
from solvers.n_player.checker import (
    Box,
    Point,
    Tie,
    holds_equilibrium,
    standings,
    tie_equations,
)
from solvers.n_player.contraction import applied
from solvers.n_player.tensors import Sides

_TIED, _INDEPENDENT = 1e-9, 1e-7  # of the payoffs' range; a pivot
_SIMPLE = (
    (100, 1e-6),
    (10**4, 1e-11),
)  # denominators, and how near a float must be to pass for one
_PINS = (4, 60, 10**4, 10**8)  # the greatest denominator of a pinned unknown, tried in turn
_MOST_REFINEMENTS = 60
_LEAST_GAIN = 1e-11  # times the inverse's size: the share of the error that a step may leave


class Proof(NamedTuple):
    flat: list[mpq]
    box: Box | None = None  # none is needed if `flat` is an equilibrium


class Wanted(NamedTuple):
    radius: mpq = RADIUS
    is_mirrored: bool = False  # all are to play alike
    stays_near: bool = False  # the point matters, and not only that it is an equilibrium


def is_equilibrium(sides: Sides, flat: list[mpq]) -> bool:
    is_profile = min(flat) >= 0 and all(sum(flat[part]) == 1 for part in sides.parts)
    return is_profile and not any(one.gain for one in standings(sides, flat))


def prove(sides: Sides, x: Floats, wanted: Wanted) -> Proof | None:
    """`x` is polished, and exactly zero off its support."""
    for most, error in _SIMPLE:
        if (flat := _simple(x.tolist(), most, error)) and is_equilibrium(sides, flat):
            return Proof(flat)
    earnings, slopes = sides.linearised(x)
    ties, rows = _ties(sides, x, earnings, slopes)
    boxed = None
    for chart, chosen, is_regular in _charts(sides, x, rows, wanted):
        own = [ties[at] for at in chosen]
        proof = _finish(sides, chart, own, x, rows[chosen] @ chart.matrix(), wanted.radius)
        if proof and (is_regular or not proof.box):
            return proof
        boxed = boxed or proof
    return boxed


def _simple(values: list[Any], most: int, error: Any) -> list[mpq] | None:
    found = []
    for value in values:
        near = mpq(_nearest(value, most)) if value else mpq()
        if abs(near - mpq(value)) > error:
            return None
        found.append(near)
    return found


def _nearest(value: Any, most: int) -> mpq:
    """The last convergent of its continued fraction whose denominator is at most this."""
    (above, below), (p, q, earlier_p, earlier_q) = value.as_integer_ratio(), (1, 0, 0, 1)
    while below and (whole := above // below) * q + earlier_q <= most:
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        above, below = below, above - whole * below
    return mpq(p, q)


def _ties(sides: Sides, x: Floats, earnings: Floats, slopes: Floats) -> tuple[list[Tie], Floats]:
    """Each action that ties with its player's likeliest, those played first; and their slopes."""
    ties = []
    for player, part in enumerate(sides.parts):
        mix, earned = x[part].tolist(), earnings[part].tolist()
        key = mix.index(max(mix))
        for action, share in enumerate(mix):
            if action != key and (share or earned[action] > earned[key] - _TIED):
                ties.append(
                    (not share, (player, action, key), (part.start + action, part.start + key))
                )
    ties.sort()
    pairs = np.array([pair for *_, pair in ties], np.int64).reshape(-1, 2)
    return [tie for _, tie, _ in ties], slopes[pairs[:, 0]] - slopes[pairs[:, 1]]


def _groupings(sides: Sides, x: Floats, is_mirrored: bool) -> Iterator[list[Group]]:
    """The likeliest come first, and so are the ones that the sums settle."""
    values = x.tolist()
    order = sorted(
        (at for at, share in enumerate(values) if share), key=values.__getitem__, reverse=True
    )
    if is_mirrored:
        yield [[part.start + at for part in sides.parts] for at in order if at < sides.shape[0]]
    else:
        yield [[at] for at in order]
    equal: list[list[int]] = []
    for at in order:
        if not equal or values[equal[-1][0]] - values[at] > _TIED:
            equal.append([])
        equal[-1].append(at)
    if len(equal) * (len(sides.shape) if is_mirrored else 1) < len(order):
        yield [*equal]


def _charts(
    sides: Sides, x: Floats, rows: Floats, wanted: Wanted
) -> Iterator[tuple[Chart, list[int], bool]]:
    """Each has as many unknowns as the ties chosen. It is regular if nothing had to be pinned."""
    for groups in _groupings(sides, x, wanted.is_mirrored):
        if not (whole := chart_of(sides, groups)):
            continue
        values = x[whole.places].tolist()
        for pins_simple in (False, True):
            simple = {
                at: near[0]
                for at, value in enumerate(values)
                if pins_simple and (near := _simple([value], *_SIMPLE[1]))
            }
            if pins_simple and not simple:
                continue
            chart = whole.with_fixed(simple) if simple else whole
            chosen, solved = _independent(rows @ chart.matrix())
            free = [at for at in range(len(chart.places)) if at not in solved]
            for most in _PINS[-1 if wanted.stays_near or not free else 0 :]:
                check_cancelled()
                pins = {at: _nearest(float(x[chart.places[at]]), most) for at in free}
                yield chart.with_fixed(pins) if pins else chart, chosen, not pins


def _independent(matrix: Floats) -> tuple[list[int], list[int]]:
    """Rows and columns of a square part with full rank. Earlier rows are preferred."""
    count, width = matrix.shape
    if count == width and (not count or np.linalg.svd(matrix, compute_uv=False)[-1] > _INDEPENDENT):
        return [*range(count)], [*range(width)]
    return nonsingular_square(matrix[None].copy())


def _finish(
    sides: Sides, chart: Chart, ties: list[Tie], x: Floats, slopes: Floats, radius: mpq
) -> Proof | None:
    if not ties:
        return Proof(chart.base) if is_equilibrium(sides, chart.base) else None
    reach = radius / (2 * Box([], chart.directions, [], mpq(1)).radius)
    if not (refined := _refined(sides, chart, ties, x, slopes, reach)):
        return None
    values, centre = refined
    if min(centre) < 0:
        return None
    most = int(1 / reach) ** 0.4  # a longer fraction would be this near by chance
    near = _simple(values, int(most), reach) or _solved_if_linear(
        sides, chart, ties, centre, values
    )
    if near and is_equilibrium(sides, flat := chart.at(near)):
        return Proof(flat)
    box = Box(centre, chart.directions, ties, reach)
    return Proof(centre, box) if holds_equilibrium(sides, box) else None


def _refined(
    sides: Sides, chart: Chart, ties: list[Tie], x: Floats, slopes: Floats, reach: mpq
) -> tuple[list[mpq], list[mpq]] | None:
    """Newton's method, with exact gaps and slopes in floats. Returns the unknowns and the point."""
    grain, inverse, earlier = (
        mpz(2) ** (int(1 / reach).bit_length() + 60),
        np.linalg.inv(slopes),
        2.0,
    )
    values = [mpq(value) for value in x[chart.places].tolist()]
    for _ in range(_MOST_REFINEMENTS):
        if min(flat := chart.at(values)) < 0 or any(not flat[at] for at in chart.places):
            return None
        gaps = _gaps(Point(sides, flat), ties)
        size = float(np.abs(inverse).sum(axis=1).max() * np.abs(gaps).max())
        if size < reach / 10:
            return values, flat
        if size > 1e-10:  # pinning has moved the point, and its slopes with it
            exact = tie_equations(Point(sides, flat), ties, chart.directions, _spreads(sides))
            inverse = np.linalg.pinv(exact[:, 1:].astype(np.float64))
        if size > 0.9 * earlier and earlier < 2:
            return None
        moves, earlier = (inverse @ gaps).tolist(), min(size, 1)
        values = [
            value - mpq(mpz(mpq(move) * grain), grain)
            for value, move in zip(values, moves, strict=True)
        ]
        if size * _LEAST_GAIN * np.abs(inverse).max() < reach:
            return values, chart.at(values)
    return None


def _spreads(sides: Sides) -> list[mpq]:
    return [table.span or mpq(1) for table in sides.tables]


def _gaps(point: Point, ties: list[Tie]) -> Floats:
    gaps, spreads = np.empty(len(ties)), _spreads(point.sides)
    for player in {tie[0] for tie in ties}:
        own, (integers, unit) = (
            [at for at, tie in enumerate(ties) if tie[0] == player],
            point.payoffs[player],
        )
        *earned, key = applied(
            integers[[*(ties[at][1] for at in own), ties[own[0]][2]]], point.against(player)
        ).tolist()
        scale = spreads[player] * (unit * math.prod(point.totals) // point.totals[player])
        gaps[own] = [float((one - key) / scale) for one in earned]
    return gaps


def _solved_if_linear(
    sides: Sides, chart: Chart, ties: list[Tie], centre: list[mpq], values: list[mpq]
) -> list[mpq] | None:
    """As when only two players mix, or each payoff is a sum over pairs of players."""
    columns, x = chart.matrix(), np.array(centre, np.float64)
    firsts, seconds = ([sides.parts[tie[0]].start + tie[side] for tie in ties] for side in (1, 2))
    here, away = (
        sides.linearised(point)[1]
        for point in (
            x,
            x + columns @ np.cos(1 + np.arange(len(values))) * x[x > 0].min() / len(values),
        )
    )
    change = here - away
    if np.abs((change[firsts] - change[seconds]) @ columns).max() > 1e-14:
        return None
    equations = tie_equations(Point(sides, centre), ties, chart.directions, _spreads(sides))
    rows = [
        [*map(int, clear_denominators([row[1:].dot(values) - row[0], *map(mpq, row[1:])])[0])]
        for row in equations
    ]
    solved = solve_with_denominator([row[1:] for row in rows], [row[0] for row in rows])
    return solved and [mpq(numerator, solved[1]) for numerator in solved[0]]
