"""Greatest entropy among the mixes of a face's corners, for a face too thin for floats to see.

An exact program finds the corner towards which entropy rises most, or proves that there is none
(simplicial decomposition: von Hohenbalken, 1977). Any mix of corners is on the face.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from gmpy2 import mpq, mpz

from solvers.bimatrix.algorithms.max_entropy.face import Face
from solvers.core.literals import clear_denominators
from solvers.core.rationals import Weights, probabilities, rounded
from solvers.kernels.arrays import Floats
from solvers.linalg.affine import spread
from solvers.linalg.lazy_program import BROKEN, LazyProgram, Row, proved_improvements
from solvers.linalg.program import Sparse

_UNIT = 2**50  # of the program's objective, which is rounded up
_FLOOR = 1e-14  # stands in for a probability of zero, whose slope is infinite
_BARRIERS, _MOST_STEPS = 10.0 ** -np.arange(2, 17), 50
Name = tuple[int, int]  # a form and its sign; an equation has both


def climb_corners(
    face: Face, point: Weights, tolerance: float, on_step: Callable[[], object]
) -> tuple[Weights, bool]:
    """From a point of the face. The best found, and whether it is proved to be within tolerance."""
    corners = [point]
    for _ in range(4 * len(point) + 50):
        corner = _better_corner(face, point, tolerance, on_step)
        if corner is None or probabilities(corner) in map(probabilities, corners):
            return point, corner is None
        corners.append(corner)
        shares = _best_shares(np.array([*map(rounded, corners)]), face.sizes, on_step)
        parts = [mpq(round(s * _UNIT), sum(one)) for s, one in zip(shares, corners, strict=True)]
        point = [*np.array(clear_denominators(parts)[0], object) @ np.array(corners, object)]
    return point, False


class _Ascent:
    """Any point's entropy is at most its product with `slopes`, plus the logarithm of the total of
    the mix that they were taken at."""

    def __init__(self, face: Face, slopes: Floats) -> None:
        self._face, self.objective = face, [math.ceil(slope * _UNIT) for slope in slopes]

    def row(self, name: Name) -> dict[int, int]:
        return dict(enumerate(name[1] * self._face.forms[name[0]]))

    def negative_rows(self, z: Sparse) -> Iterator[Name]:
        for at, value in enumerate(self._face.values(z)):
            if value < 0 or (value and at < self._face.equations):
                yield at, 1 if value < 0 else -1

    def broken_rows(self, z: Floats) -> Iterator[Row]:
        forms = self._face.floats
        for sign, count in ((1, len(forms)), (-1, self._face.equations)):
            for at in np.flatnonzero(sign * (forms[:count] @ z) < -BROKEN).tolist():
                yield (at, sign), np.arange(len(z)), sign * forms[at]


def _better_corner(
    face: Face, point: Weights, tolerance: float, on_step: Callable[[], object]
) -> Weights | None:
    mix = np.maximum(rounded(point), _FLOOR)
    slopes = np.log(face.sizes / mix)
    enough = mpq(face.entropy(point) - math.log(mix.sum()) + tolerance) * _UNIT
    program = _Ascent(face, slopes)
    floats = LazyProgram(program, slopes, program.broken_rows)
    for _ in floats.relaxations():
        on_step()
    better = [*proved_improvements(program, floats, enough, on_step)]
    return spread([*map(mpz, better[-1].values())], [*better[-1]], len(point)) if better else None


def _best_shares(corners: Floats, sizes: Floats, on_step: Callable[[], object]) -> list[float]:
    """By Newton's method inside a fading barrier."""
    is_played = corners.max(axis=0) > 1e-200
    corners, sizes = corners[:, is_played], sizes[is_played]
    ways = np.linalg.svd(np.ones((1, len(corners))))[2][1:]  # to move and keep the sum
    shares, moves = np.full(len(corners), 1 / len(corners)), ways @ corners
    for barrier in _BARRIERS:
        for _ in range(_MOST_STEPS):
            on_step()
            mix = shares @ corners
            # Least squares on the Hessian's root, whose condition is the square root of its own.
            root = np.hstack([moves / np.sqrt(mix), ways * (barrier**0.5 / shares)]).T
            pull = np.r_[np.sqrt(mix) * np.log(sizes / mix), np.full(len(shares), barrier**0.5)]
            step = np.linalg.lstsq(root, pull, rcond=1e-15)[0] @ ways
            shrinking = (step / shares).min()
            shares = shares + step * (1 if shrinking > -0.95 else -0.95 / shrinking)
            if shrinking > -0.1 and np.abs(step @ corners).max() < max(barrier, 1e-13):
                break
    return shares.tolist()
