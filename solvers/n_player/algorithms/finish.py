"""From a point near an equilibrium to a proof: Newton's method, and then a certificate."""

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.literals import float_value
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms.pair import solved_as_a_pair
from solvers.n_player.certificate import Requirements, prove
from solvers.n_player.tensors import PayoffTensors

_MOST_STEPS = 50  # where the root is double, each step only halves the error
_MOST_ADDED = 4
_CONVERGED, _CLOSE, _UNPLAYED = 2e-15, 1e-11, 1e-8


def polished(tensors: PayoffTensors, x: Floats) -> Floats | None:
    """An action is dropped if its probability falls to zero, and added if it turns out better."""
    starts = [part.start for part in tensors.parts]
    owners = np.repeat(tensors.players, tensors.shape)

    def shortfalls(expected: Floats) -> Floats:
        return np.maximum.reduceat(expected, starts)[owners] - expected

    x = x * (x > np.maximum(shortfalls(tensors.linearised(x)[0]), _UNPLAYED))
    for _ in range(_MOST_ADDED):
        if (expected := _equalise(tensors, x, owners)) is None:
            return None
        if (short := shortfalls(expected))[x > 0].max() < _CLOSE:
            return x
        if not (is_better := (short == 0) & (x == 0)).any():
            return None
        x[is_better] = 2 * _UNPLAYED
    return None


def _equalise(tensors: PayoffTensors, x: Floats, owners: Ints) -> Floats | None:
    """Make the actions played tie, and return the expected payoffs. The steps are least-squares
    ones, so on a continuum it ends nearby."""
    earlier, is_new = np.inf, True
    for _ in range(_MOST_STEPS):
        check_cancelled()
        if is_new:
            played = np.flatnonzero(x)
            counts = np.bincount(owners[played], minlength=len(tensors.shape))
            if not counts.all():
                return None
            own = owners[played]
            centring = np.eye(len(played)) - (own[:, None] == own) / counts[own]
        x /= np.bincount(owners, x)[owners]
        expected, jacobian = tensors.linearised(x)
        gaps = centring @ expected[played]
        size = np.abs(gaps).max()
        if size < _CONVERGED or (size > 0.7 * earlier and not is_new):
            return expected if size < _CLOSE else None
        matrix = centring @ jacobian[played[:, None], played] @ centring
        x[played] -= np.linalg.lstsq(matrix, gaps, rcond=1e-10)[0]
        earlier, is_new = size, bool(x[played].min() < _UNPLAYED)
        x[x < _UNPLAYED] = 0
    return None


class Finisher:
    """It tries each point once."""

    def __init__(self, tensors: PayoffTensors, requirements: Requirements) -> None:
        self.tensors, self.requirements = tensors, requirements
        self._tried: set[bytes] = set()
        self.has_failed = False

    def candidates(self, x: Floats, found_by: str) -> list[Candidate]:
        """A proved equilibrium near `x`, if one is found. The first point that cannot be proved is
        given in rationals instead, so that its ε is measured exactly."""
        if (point := polished(self.tensors, x)) is None:
            return []
        if self.requirements.is_symmetric:
            point = np.tile(point[self.tensors.parts[0]], len(self.tensors.parts))
        if (key := point.round(7).tobytes()) in self._tried:
            return []
        self._tried.add(key)
        if proof := prove(self.tensors, point, self.requirements):
            return [Candidate(proof.flat, found_by, proof.box)]
        is_free = not (self.requirements.is_symmetric or self.requirements.stays_near)
        if is_free and (flat := solved_as_a_pair(self.tensors, point, len(self._tried))):
            return [Candidate(flat, found_by)]
        if self.has_failed:
            return []
        self.has_failed = True
        mixes = ([*map(float_value, point[part].tolist())] for part in self.tensors.parts)
        return [Candidate([share / sum(mix, mpq()) for mix in mixes for share in mix], found_by)]
