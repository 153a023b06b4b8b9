"""What `certified` means for three or more players.

Either no player gains at a rational profile, or a tiny box about one holds an equilibrium. In the
box, some ties between actions are square equations F(t) = 0. With Y near the inverse of their
Jacobian, t - Y·F(t) maps the box into itself and shrinks distances, so it has a fixed point, which
is a solution (Krawczyk, 1969). There every other action must be worse, or tie because those do.
"""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from gmpy2 import mpq

from solvers.core.measures import Regrets
from solvers.n_player.ideals import natural_point, polynomial_profile, vanish_at_root
from solvers.n_player.multilinear import Direction, Multilinear, Point, Tie
from solvers.n_player.tensors import PayoffTensors


class Box(NamedTuple):
    """The profiles `centre + Σ t·direction`, with each t within `reach` of zero."""

    centre: list[mpq]
    directions: list[Direction]
    ties: list[Tie]
    reach: mpq

    @property
    def radius(self) -> mpq:
        """The most that any probability differs from the centre's."""
        moves: dict[int, mpq] = {}
        for direction in self.directions:
            for at, rate in direction.items():
                moves[at] = moves.get(at, 0) + abs(rate)
        return self.reach * max(moves.values(), default=0)

    def copy(self) -> "Box":
        return Box([*self.centre], [*map(dict, self.directions)], [*self.ties], self.reach)


# A search tests its box before the judge does, and this saves testing it twice.
_last_accepted: WeakKeyDictionary[Multilinear, Box] = WeakKeyDictionary()


def regrets_of(tensors: PayoffTensors, flat: Sequence[mpq]) -> list[Regrets]:
    """Each player's regrets. The profile is an equilibrium if every gain is zero."""
    point, found = tensors.at(flat), []
    for player in tensors.players:
        expected, unit = point.expected_payoffs(player)
        best, played = max(expected), [expected[at] for at in point.supports[player]]
        payoff = mpq(point.weights[player].dot(played), unit * point.totals[player])
        shortfalls = mpq(best - min(played), unit), mpq(best * len(played) - sum(played), unit)
        found.append(Regrets(payoff, mpq(best, unit) - payoff, *shortfalls))
    return found


def holds_equilibrium(game: Multilinear, box: Box) -> bool:
    if _last_accepted.get(game) == box:
        return True
    if holds := _passes(game, box):
        _last_accepted[game] = box.copy()
    return holds


def _passes(game: Multilinear, box: Box) -> bool:
    centre, directions, ties, reach = box
    point = game.at(centre)
    if not directions or not _stays_inside(game, box):
        return False
    # A gap between two actions is at most the agent's span, and changes by at most that times
    # the distance moved, summed over all probabilities. So does each of its derivatives.
    speed = sum(abs(rate) for direction in directions for rate in direction.values())
    equations = point.tie_equations(ties, directions)
    drifts = [speed * reach * span for span in game.spans]
    return _has_solution(equations, reach, speed**2 * reach) and _others_hold(point, box, drifts)


def _stays_inside(game: Multilinear, box: Box) -> bool:
    """Whether all of the box is profiles, with the centre's support."""
    radius = box.radius
    has_room = {at for at, share in enumerate(box.centre) if share > radius}
    return all(direction.keys() <= has_room for direction in box.directions) and not any(
        sum(rate for at, rate in direction.items() if part.start <= at < part.stop)
        for direction in box.directions
        for part in game.parts
    )


def _has_solution(equations: np.ndarray, reach: mpq, jacobian_drift: mpq) -> bool:
    jacobian, size = equations[:, 1:].astype(np.float64), len(equations)
    try:
        inverse = np.linalg.inv(jacobian)
    except np.linalg.LinAlgError:  # singular, or not square
        return False
    norm = np.abs(inverse).sum(axis=1).max()
    # Rounding the Jacobian, and then its product with the inverse, can hide this much.
    rounding = (size + 2) * 2.0**-52 * norm * np.abs(jacobian).sum(axis=1).max()
    shrinking = np.abs(np.eye(size) - inverse @ jacobian).sum(axis=1).max() + rounding
    # The box maps into itself if both bounds are 0.5. Using 0.4 leaves room for rounding here.
    return bool(
        shrinking + norm * float(jacobian_drift) <= 0.4
        and mpq(norm) * np.abs(equations[:, 0]).max() <= reach * 0.4
    )


def _others_hold(point: Point, box: Box, drifts: list[mpq]) -> bool:
    """Every action played must tie with its agent's reference action, and none may beat it."""
    unproved, listed = [], {*box.ties}
    for agent, support in enumerate(point.supports):
        expected, unit = point.expected_payoffs(agent)
        reference = next((tie[2] for tie in box.ties if tie[0] == agent), support[0])
        floor = expected[reference] - drifts[agent] * unit
        for action, value in enumerate(expected):
            tie = agent, action, reference
            if action != reference and tie not in listed and (action in support or value >= floor):
                unproved.append(tie)
    if not unproved:
        return True
    at = natural_point(box.centre, box.directions)
    if not (gap := point.gap_polynomials(polynomial_profile(box.centre, box.directions, at))):
        return False
    return vanish_at_root([*map(gap, box.ties)], map(gap, unproved), box.reach, at)
