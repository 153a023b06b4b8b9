"""What `certified` means for many players.

Either no player gains at a rational profile, or a tiny box about one holds an equilibrium. In the
box, some ties between actions are square equations F(t) = 0. With Y near the inverse of their
slopes, t - Y·F(t) maps the box into itself and shrinks distances, so it has a fixed point, which is
a solution (Krawczyk, 1969). There every other action must be worse, or tie because those do.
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
from solvers.n_player.tensors import Sides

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


# A search asks about its box, and then the judge does. Only `holds_equilibrium` writes here.
_last_accepted: WeakKeyDictionary[Sides, Box] = WeakKeyDictionary()


class Point:
    """A rational profile in integers: each player's support, its weights, and their total."""

    def __init__(self, sides: Sides, flat: Sequence[mpq]) -> None:
        self.sides, self.supports, self.weights, self.totals = sides, [], [], []
        for part in sides.parts:
            mix = flat[part]
            if sum(mix) != 1 or min(mix) < 0:
                raise ArithmeticError("a player's probabilities are no distribution")
            self.supports.append([at for at, share in enumerate(mix) if share])
            weights, total = clear_denominators([share for share in mix if share])
            self.weights.append(np.array([*map(int, weights)], object))
            self.totals.append(int(total))
        self.payoffs = sides.integers(self.supports)

    def against(self, player: int) -> list[np.ndarray]:
        return self.weights[:player] + self.weights[player + 1 :]

    def earnings(self, player: int) -> tuple[list[int], int]:
        """Of each action, and their denominator in the game's units."""
        integers, unit = self.payoffs[player]
        scale = unit * math.prod(self.totals) // self.totals[player]
        return applied(integers, self.against(player)).tolist(), scale


def standings(sides: Sides, flat: Sequence[mpq]) -> list[Regrets]:
    """It is an equilibrium if every gain is zero."""
    point, found = Point(sides, flat), []
    for player in sides.players:
        earnings, unit = point.earnings(player)
        best, played = max(earnings), [earnings[at] for at in point.supports[player]]
        payoff = mpq(point.weights[player].dot(played), unit * point.totals[player])
        shortfalls = mpq(best - min(played), unit), mpq(best * len(played) - sum(played), unit)
        found.append(Regrets(payoff, mpq(best, unit) - payoff, *shortfalls))
    return found


def tie_equations(
    point: Point, ties: list[Tie], directions: list[Direction], spreads: list[mpq]
) -> np.ndarray:
    """Exactly: each tie's gap, and then its slope in each direction, over its player's spread."""
    sides, rows = point.sides, np.empty((len(ties), 1 + len(directions)), object)
    for player in sorted({tie[0] for tie in ties}):
        own = [at for at, tie in enumerate(ties) if tie[0] == player]
        (integers, unit), slopes = point.payoffs[player], dict[int, np.ndarray]()
        gaps = integers[[ties[at][1] for at in own]] - integers[[ties[at][2] for at in own]]
        scale = unit * spreads[player] * (math.prod(point.totals) // point.totals[player])
        for other, block in zip(
            sides.others(player), all_but_each(gaps, point.against(player)), strict=True
        ):
            places = (sides.parts[other].start + at for at in point.supports[other])
            slopes |= zip(places, block.T * point.totals[other], strict=True)
        rows[own, 0] = block.dot(point.weights[other]) / scale
        for column, direction in enumerate(directions, 1):
            check_cancelled()
            rows[own, column] = sum(
                slopes[at] * (rate / scale) for at, rate in direction.items() if at in slopes
            )
    return rows


def holds_equilibrium(sides: Sides, box: Box) -> bool:
    if _last_accepted.get(sides) == box:
        return True
    if holds := _passes(sides, box):
        _last_accepted[sides] = box.copy()
    return holds


def _passes(sides: Sides, box: Box) -> bool:
    centre, directions, ties, reach = box
    point = Point(sides, centre)
    if not directions or not _stays_inside(sides, box):
        return False
    # A gap between two actions is at most the player's spread, and changes by at most that times
    # the distance moved, summed over all probabilities. So does each of its slopes.
    spreads = [table.span or mpq(1) for table in sides.tables]
    speed = sum(abs(rate) for direction in directions for rate in direction.values())
    equations = tie_equations(point, ties, directions, spreads)
    return _has_solution(equations, reach, speed * speed * reach) and _others_hold(
        point, box, [speed * reach * one for one in spreads]
    )


def _stays_inside(sides: Sides, box: Box) -> bool:
    """Whether all of the box is profiles, with the centre's support."""
    radius = box.radius
    has_room = {at for at, share in enumerate(box.centre) if share > radius}
    return all(direction.keys() <= has_room for direction in box.directions) and not any(
        sum(rate for at, rate in direction.items() if part.start <= at < part.stop)
        for direction in box.directions
        for part in sides.parts
    )


def _has_solution(equations: np.ndarray, reach: mpq, slope_drift: mpq) -> bool:
    slopes, size = equations[:, 1:].astype(np.float64), len(equations)
    try:
        inverse = np.linalg.inv(slopes)
    except np.linalg.LinAlgError:  # singular, or not square
        return False
    norm = np.abs(inverse).sum(axis=1).max()
    # Rounding the slopes, and then their product with the inverse, can hide this much.
    rounding = (size + 2) * 2.0**-52 * norm * np.abs(slopes).sum(axis=1).max()
    shrinking = np.abs(np.eye(size) - inverse @ slopes).sum(axis=1).max() + rounding
    # With a half and a half the box would map into itself. The rest is room for rounding here.
    return bool(
        shrinking + norm * float(slope_drift) <= 0.4
        and mpq(norm) * np.abs(equations[:, 0]).max() <= reach * 0.4
    )


def _others_hold(point: Point, box: Box, drifts: list[mpq]) -> bool:
    """A player's actions are set against one: those played must tie with it, and none beat it."""
    doubtful, listed = [], {*box.ties}
    for player, support in enumerate(point.supports):
        earnings, unit = point.earnings(player)
        key = next((tie[2] for tie in box.ties if tie[0] == player), support[0])
        floor = earnings[key] - drifts[player] * unit
        for action, earned in enumerate(earnings):
            if (
                action != key
                and (player, action, key) not in listed
                and (action in support or earned >= floor)
            ):
                doubtful.append((player, action, key))
    return not doubtful or ties_follow(point.sides, box.centre, box.directions, box.ties, doubtful)
