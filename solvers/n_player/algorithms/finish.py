"""From a point near an equilibrium to a proof: Newton's method on the support, then a
certificate."""

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.literals import float_value
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms.pair import solved_as_a_pair
from solvers.n_player.certificate import Wanted, prove
from solvers.n_player.tensors import Sides

_MOST_STEPS = 50  # where the root is double, each step only halves the error
_MOST_ADDED = 4
_SETTLED, _CLOSE, _UNPLAYED = 2e-15, 1e-11, 1e-8


def polished(sides: Sides, x: Floats) -> Floats | None:
    """An action is dropped if its probability falls to zero, and added if it turns out better."""
    starts, owners = [part.start for part in sides.parts], np.repeat(sides.players, sides.shape)

    def shortfalls(earnings: Floats) -> Floats:
        return np.maximum.reduceat(earnings, starts)[owners] - earnings

    x = x * (x > np.maximum(shortfalls(sides.linearised(x)[0]), _UNPLAYED))
    for _ in range(_MOST_ADDED):
        if (earnings := _settle(sides, x, owners)) is None:
            return None
        if (short := shortfalls(earnings))[x > 0].max() < _CLOSE:
            return x
        if not (is_better := (short == 0) & (x == 0)).any():
            return None
        x[is_better] = 2 * _UNPLAYED
    return None


def _settle(sides: Sides, x: Floats, owners: Ints) -> Floats | None:
    """Make the actions played tie, and return the earnings. The steps are the shortest that would
    do, so on a continuum it ends nearby."""
    earlier, is_new = np.inf, True
    for _ in range(_MOST_STEPS):
        check_cancelled()
        if is_new:
            played = np.flatnonzero(x)
            counts = np.bincount(owners[played], minlength=len(sides.shape))
            if not counts.all():
                return None
            centring = (
                np.eye(len(played))
                - (owners[played, None] == owners[played]) / counts[owners[played]]
            )
        x /= np.bincount(owners, x)[owners]
        earnings, slopes = sides.linearised(x)
        gaps = centring @ earnings[played]
        size = np.abs(gaps).max()
        if size < _SETTLED or (size > 0.7 * earlier and not is_new):
            return earnings if size < _CLOSE else None
        matrix = centring @ slopes[played[:, None], played] @ centring
        x[played] -= np.linalg.lstsq(matrix, gaps, rcond=1e-10)[0]
        earlier, is_new = size, bool(x[played].min() < _UNPLAYED)
        x[x < _UNPLAYED] = 0
    return None


class Finisher:
    """It tries each point once."""

    def __init__(self, sides: Sides, wanted: Wanted) -> None:
        self.sides, self.wanted = sides, wanted
        self._tried: set[bytes] = set()
        self.has_failed = False

    def offers(self, x: Floats, found_by: str) -> list[Candidate]:
        """None, a proved one, or else the point with its ε to be measured exactly."""
        if (point := polished(self.sides, x)) is None:
            return []
        if self.wanted.is_mirrored:
            point = np.tile(point[self.sides.parts[0]], len(self.sides.parts))
        if (key := point.round(7).tobytes()) in self._tried:
            return []
        self._tried.add(key)
        if proof := prove(self.sides, point, self.wanted):
            return [Candidate(proof.flat, found_by, proof.box)]
        is_free = not (self.wanted.is_mirrored or self.wanted.stays_near)
        if is_free and (flat := solved_as_a_pair(self.sides, point, len(self._tried))):
            return [Candidate(flat, found_by)]
        is_first, self.has_failed = not self.has_failed, True
        mixes = ([*map(float_value, point[part].tolist())] for part in self.sides.parts)
        return [
            Candidate([share / sum(mix, mpq()) for mix in mixes for share in mix], found_by)
        ] * is_first
