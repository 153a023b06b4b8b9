"""What `certified` means for three or more players.

Either no player gains at a rational profile, or a tiny box about one holds an equilibrium. In the
box, some ties between actions are square equations F(t) = 0. With Y near the inverse of their
Jacobian, t - Y·F(t) maps the box into itself and shrinks distances, so it has a fixed point, which
is a solution (Krawczyk, 1969). There every other action must be worse, or tie because those do.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from gmpy2 import mpq

from solvers.core.literals import clear_denominators
from solvers.core.measures import Regrets
from solvers.interrupt import check_cancelled
from solvers.n_player.contraction import all_but_each, applied
from solvers.n_player.implied import ties_follow
from solvers.n_player.tensors import PayoffTensors

Direction = dict[int, mpq]  # how each probability moves with one unknown
Tie = tuple[int, int, int]  # a player, and two of its actions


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
_last_accepted: WeakKeyDictionary[PayoffTensors, Box] = WeakKeyDictionary()


class Point:
    """A rational profile in integers: each player's support, its weights, and their total."""

    def __init__(self, tensors: PayoffTensors, flat: Sequence[mpq]) -> None:
        self.tensors, self.supports, self.weights, self.totals = tensors, [], [], []
        for part in tensors.parts:
            mix = flat[part]
            if sum(mix) != 1 or min(mix) < 0:
                raise ArithmeticError("a player's probabilities are no distribution")
            self.supports.append([at for at, share in enumerate(mix) if share])
            weights, total = clear_denominators([share for share in mix if share])
            self.weights.append(np.array([*map(int, weights)], object))
            self.totals.append(int(total))
        self.payoffs = tensors.integers(self.supports)

    def against(self, player: int) -> list[np.ndarray]:
        return self.weights[:player] + self.weights[player + 1 :]

    def denominator(self, player: int) -> int:
        """Of the player's expected payoffs, in the game's units."""
        return self.payoffs[player][1] * math.prod(self.totals) // self.totals[player]

    def expected_payoffs(self, player: int) -> tuple[list[int], int]:
        """Each action's numerator, and the denominator."""
        numerators = applied(self.payoffs[player][0], self.against(player))
        return numerators.tolist(), self.denominator(player)


def regrets_of(tensors: PayoffTensors, flat: Sequence[mpq]) -> list[Regrets]:
    """Each player's regrets. The profile is an equilibrium if every gain is zero."""
    point, found = Point(tensors, flat), []
    for player in tensors.players:
        expected, unit = point.expected_payoffs(player)
        best, played = max(expected), [expected[at] for at in point.supports[player]]
        payoff = mpq(point.weights[player].dot(played), unit * point.totals[player])
        shortfalls = mpq(best - min(played), unit), mpq(best * len(played) - sum(played), unit)
        found.append(Regrets(payoff, mpq(best, unit) - payoff, *shortfalls))
    return found


def tie_equations(point: Point, ties: list[Tie], directions: list[Direction]) -> np.ndarray:
    """Exactly: each tie's gap, and then its row of the Jacobian, over its player's span."""
    tensors, rows = point.tensors, np.empty((len(ties), 1 + len(directions)), object)
    for player in sorted({tie[0] for tie in ties}):
        own = [at for at, tie in enumerate(ties) if tie[0] == player]
        integers, jacobian = point.payoffs[player][0], dict[int, np.ndarray]()
        gaps = integers[[ties[at][1] for at in own]] - integers[[ties[at][2] for at in own]]
        scale = tensors.spans[player] * point.denominator(player)
        blocks = all_but_each(gaps, point.against(player))
        for other, block in zip(tensors.others(player), blocks, strict=True):
            places = (tensors.parts[other].start + at for at in point.supports[other])
            jacobian |= zip(places, block.T * point.totals[other], strict=True)
        rows[own, 0] = block.dot(point.weights[other]) / scale
        for column, direction in enumerate(directions, 1):
            check_cancelled()
            rows[own, column] = sum(
                jacobian[at] * (rate / scale) for at, rate in direction.items() if at in jacobian
            )
    return rows


def holds_equilibrium(tensors: PayoffTensors, box: Box) -> bool:
    if _last_accepted.get(tensors) == box:
        return True
    if holds := _passes(tensors, box):
        _last_accepted[tensors] = box.copy()
    return holds


def _passes(tensors: PayoffTensors, box: Box) -> bool:
    centre, directions, ties, reach = box
    point = Point(tensors, centre)
    if not directions or not _stays_inside(tensors, box):
        return False
    # A gap between two actions is at most the player's span, and changes by at most that times
    # the distance moved, summed over all probabilities. So does each of its derivatives.
    speed = sum(abs(rate) for direction in directions for rate in direction.values())
    equations = tie_equations(point, ties, directions)
    drifts = [speed * reach * span for span in tensors.spans]
    return _has_solution(equations, reach, speed**2 * reach) and _others_hold(point, box, drifts)


def _stays_inside(tensors: PayoffTensors, box: Box) -> bool:
    """Whether all of the box is profiles, with the centre's support."""
    radius = box.radius
    has_room = {at for at, share in enumerate(box.centre) if share > radius}
    return all(direction.keys() <= has_room for direction in box.directions) and not any(
        sum(rate for at, rate in direction.items() if part.start <= at < part.stop)
        for direction in box.directions
        for part in tensors.parts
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
    """Every action played must tie with its player's reference action, and none may beat it."""
    unproved, listed = [], {*box.ties}
    for player, support in enumerate(point.supports):
        expected, unit = point.expected_payoffs(player)
        reference = next((tie[2] for tie in box.ties if tie[0] == player), support[0])
        floor = expected[reference] - drifts[player] * unit
        for action, value in enumerate(expected):
            tie = player, action, reference
            if action != reference and tie not in listed and (action in support or value >= floor):
                unproved.append(tie)
    return not unproved or ties_follow(
        point.tensors, box.centre, box.directions, box.ties, unproved
    )
