"""From a point near an equilibrium to a proof: Newton's method on the support, then a
certificate."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.algorithms.n_player.pair import solved_as_a_pair
from solvers.games.literals import float_value
from solvers.games.n_player.sides import Sides
from solvers.interrupt import pulse
from solvers.kernels.arrays import Floats
from solvers.proof.general import Offer
from solvers.proof.n_player.certificate import Wanted, prove

_MOST_STEPS = 50  # where the root is double, each step only halves the error
_SETTLED, _CLOSE, _UNPLAYED = 2e-15, 1e-11, 1e-8


def polished(sides: Sides, x: Floats) -> Floats | None:
    """The steps are the shortest that would do, so on a continuum it ends nearby."""
    starts, earlier, is_new = [part.start for part in sides.parts], np.inf, True
    owners = np.repeat(np.arange(len(starts)), sides.shape)
    earnings = sides.linearised(x)[0]
    x = x * (x > np.maximum(np.maximum.reduceat(earnings, starts)[owners] - earnings, _UNPLAYED))
    for _ in range(_MOST_STEPS):
        pulse()
        if is_new:
            played = np.flatnonzero(x)
            members = (owners[played] == np.arange(len(starts))[:, None]).astype(np.float64)
            if not members.any(axis=1).all():
                return None
            centring = np.eye(len(played)) - members.T @ (
                members / members.sum(axis=1, keepdims=True)
            )
        x /= np.add.reduceat(x, starts)[owners]
        earnings, slopes = sides.linearised(x)
        gaps = centring @ earnings[played]
        size = np.abs(gaps).max()
        if size < _SETTLED or (size > 0.7 * earlier and not is_new):
            break
        matrix = centring @ slopes[played[:, None], played] @ centring
        x[played] -= np.linalg.lstsq(matrix, gaps, rcond=1e-10)[0]
        earlier, is_new = size, bool(x[played].min() < _UNPLAYED)
        x[x < _UNPLAYED] = 0
    else:
        return None
    shortfalls = np.maximum.reduceat(earnings, starts)[owners] - earnings
    return x if shortfalls[played].max() < _CLOSE else None


class Finisher:
    """It tries each point once."""

    def __init__(self, sides: Sides, wanted: Wanted) -> None:
        self.sides, self.wanted = sides, wanted
        self._tried: set[bytes] = set()
        self.has_failed = False

    def offers(self, x: Floats, found_by: str) -> list[Any]:
        """None, a proved one, or else the point with its ε to be measured exactly."""
        if (point := polished(self.sides, x)) is None:
            return []
        if self.wanted.is_mirrored:
            point = np.tile(point[self.sides.parts[0]], len(self.sides.parts))
        if (key := point.round(7).tobytes()) in self._tried:
            return []
        self._tried.add(key)
        if proof := prove(self.sides, point, self.wanted):
            return [Offer(proof.flat, found_by, proof.radius)]
        is_free = not (self.wanted.is_mirrored or self.wanted.stays_near)
        if is_free and (flat := solved_as_a_pair(self.sides, point, len(self._tried))):
            return [Offer(flat, found_by)]
        is_first, self.has_failed = not self.has_failed, True
        mixes = ([*map(float_value, point[part].tolist())] for part in self.sides.parts)
        return [
            Offer([share / sum(mix, mpq()) for mix in mixes for share in mix], found_by)
        ] * is_first
