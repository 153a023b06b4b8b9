"""From an equilibrium in floats to one in rationals, or to a box that the checker accepts.

Nothing here is trusted. Where ties or a continuum leave the equations singular, it tries giving
equal probabilities one unknown, and pinning the unknowns that are free at simple fractions.
"""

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
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.n_player.multilinear import Multilinear, Tie

_TIED, _INDEPENDENT = 1e-9, 1e-7  # of the payoffs' range; a pivot
_SIMPLE = (100, 1e-6), (10**4, 1e-11)  # denominators, and how near a float must be to pass for one
_PINS = (4, 60, 10**4, 10**8)  # the greatest denominator of a pinned unknown, tried in turn
_MOST_REFINEMENTS = 60
_LEAST_GAIN = 1e-11  # times the inverse's size: the share of the error that a step may leave


class Proof(NamedTuple):
    flat: list[mpq]
    box: Box | None = None  # none is needed if `flat` is an equilibrium


class Requirements(NamedTuple):
    radius: mpq = RADIUS
    is_symmetric: bool = False  # all are to play alike
    stays_near: bool = False  # the point matters, and not only that it is an equilibrium
    is_rational: bool = False  # a box will not do, nor a point that drops an action


def is_equilibrium(game: Multilinear, flat: list[mpq]) -> bool:
    if min(flat) < 0 or any(sum(flat[part]) != 1 for part in game.parts):
        return False
    point = game.at(flat)
    for agent, support in enumerate(point.supports):
        expected = point.expected_payoffs(agent)[0]
        if min(expected[at] for at in support) < max(expected):
            return False
    return True


def prove(game: Multilinear, x: Floats, requirements: Requirements) -> Proof | None:
    """`x` is polished, and exactly zero off its support."""
    played = np.flatnonzero(x).tolist() if requirements.is_rational else []
    for most, error in _SIMPLE:
        flat = _simple(x.tolist(), most, error)
        if flat and all(flat[at] for at in played) and is_equilibrium(game, flat):
            return Proof(flat)
    expected, jacobian = game.linearised(x)
    ties, rows = _ties(game, x, expected, jacobian)
    boxed = None
    for chart, chosen, is_regular in _charts(game, x, rows, requirements):
        own = [ties[at] for at in chosen]
        proof = _finish(game, chart, own, x, rows[chosen] @ chart.matrix(), requirements)
        if not (proof and all(proof.flat[at] for at in played)):
            continue
        if is_regular or not proof.box:
            return proof
        boxed = boxed or proof
    return boxed


def _simple(values: list[Any], most: int, error: Any) -> list[mpq] | None:
    """Fractions with denominators up to `most`, if each value is within `error` of one."""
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


def _ties(
    game: Multilinear, x: Floats, expected: Floats, jacobian: Floats
) -> tuple[list[Tie], Floats]:
    """Each action that ties with its agent's likeliest, those played first; and the Jacobian."""
    ties = []
    for agent, part in enumerate(game.parts):
        mix, payoffs = x[part].tolist(), expected[part].tolist()
        reference = mix.index(max(mix))
        for action, share in enumerate(mix):
            if action != reference and (share or payoffs[action] > payoffs[reference] - _TIED):
                ties.append((agent, action, reference))
    ties.sort(key=lambda tie: not x[game.parts[tie[0]].start + tie[1]])
    return ties, _tie_rows(game, ties, jacobian)


def _tie_rows(game: Multilinear, ties: list[Tie], jacobian: Floats) -> Floats:
    firsts, seconds = ([game.parts[tie[0]].start + tie[at] for tie in ties] for at in (1, 2))
    return jacobian[firsts] - jacobian[seconds]


def _groupings(game: Multilinear, x: Floats, is_symmetric: bool) -> Iterator[list[Group]]:
    """Ways to give actions one unknown. The likeliest come first, so that they are the ones that
    `chart_of` eliminates."""
    values = x.tolist()
    order = sorted(np.flatnonzero(x).tolist(), key=values.__getitem__, reverse=True)
    if is_symmetric:
        yield [[part.start + at for part in game.parts] for at in order if at < game.shape[0]]
    else:
        yield [[at] for at in order]
    equal: list[list[int]] = []
    for at in order:
        if not equal or values[equal[-1][0]] - values[at] > _TIED:
            equal.append([])
        equal[-1].append(at)
    if len(equal) * (len(game.shape) if is_symmetric else 1) < len(order):
        yield [*equal]


def _charts(
    game: Multilinear, x: Floats, rows: Floats, requirements: Requirements
) -> Iterator[tuple[Chart, list[int], bool]]:
    """Each has as many unknowns as the ties chosen. It is regular if nothing had to be pinned."""
    for groups in _groupings(game, x, requirements.is_symmetric):
        if not (whole := chart_of(game, groups)):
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
            for most in _PINS[-1 if requirements.stays_near or not free else 0 :]:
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
    game: Multilinear,
    chart: Chart,
    ties: list[Tie],
    x: Floats,
    jacobian: Floats,
    requirements: Requirements,
) -> Proof | None:
    if not ties:
        return Proof(chart.base) if is_equilibrium(game, chart.base) else None
    reach = requirements.radius / (2 * Box([], chart.directions, [], mpq(1)).radius)
    if not (refined := _refined(game, chart, ties, x, jacobian, reach)):
        return None
    values, centre = refined
    if min(centre) < 0:
        return None
    most = int(1 / reach) ** 0.4  # a longer fraction would be this near by chance
    near = _simple(values, int(most), reach)
    near = near or _solved_if_linear(game, chart, ties, centre, values)
    if near and is_equilibrium(game, flat := chart.at(near)):
        return Proof(flat)
    if requirements.is_rational:
        return None
    box = Box(centre, chart.directions, ties, reach)
    return Proof(centre, box) if holds_equilibrium(game, box) else None


def _refined(
    game: Multilinear, chart: Chart, ties: list[Tie], x: Floats, jacobian: Floats, reach: mpq
) -> tuple[list[mpq], list[mpq]] | None:
    """Newton's method, with exact gaps and a Jacobian in floats. Returns the unknowns and the
    point."""
    grain = mpz(2) ** (int(1 / reach).bit_length() + 60)
    inverse, earlier = np.linalg.inv(jacobian), 2.0
    values = [mpq(value) for value in x[chart.places].tolist()]
    for _ in range(_MOST_REFINEMENTS):
        if min(flat := chart.at(values)) < 0 or any(not flat[at] for at in chart.places):
            return None
        gaps = game.at(flat).gaps(ties)
        size = float(np.abs(inverse).sum(axis=1).max() * np.abs(gaps).max())
        if size < reach / 10:
            return values, flat
        if size > 1e-10:  # pinning has moved the point, so the Jacobian is stale
            exact = game.at(flat).tie_equations(ties, chart.directions)
            inverse = np.linalg.pinv(exact[:, 1:].astype(np.float64))
        if size > 0.9 * earlier and earlier < 2:
            return None
        moves, earlier = (inverse @ gaps).tolist(), min(size, 1)
        values = [v - mpq(mpz(mpq(m) * grain), grain) for v, m in zip(values, moves, strict=True)]
        if size * _LEAST_GAIN * np.abs(inverse).max() < reach:
            return values, chart.at(values)
    return None


def _solved_if_linear(
    game: Multilinear, chart: Chart, ties: list[Tie], centre: list[mpq], values: list[mpq]
) -> list[mpq] | None:
    """The exact solution if the ties are linear, as when only two players mix, or each payoff is a
    sum over pairs of players."""
    columns, x = chart.matrix(), np.array(centre, np.float64)
    away = x + columns @ np.cos(1 + np.arange(len(values))) * x[x > 0].min() / len(values)
    change = game.linearised(x)[1] - game.linearised(away)[1]
    if np.abs(_tie_rows(game, ties, change) @ columns).max() > 1e-14:
        return None
    equations = game.at(centre).tie_equations(ties, chart.directions)
    rows = [
        [*map(int, clear_denominators([row[1:].dot(values) - row[0], *map(mpq, row[1:])])[0])]
        for row in equations
    ]
    solved = solve_with_denominator([row[1:] for row in rows], [row[0] for row in rows])
    return solved and [mpq(numerator, solved[1]) for numerator in solved[0]]
