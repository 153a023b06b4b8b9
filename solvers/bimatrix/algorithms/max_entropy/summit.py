"""The point of greatest entropy on a face, exactly on it and proved to be within a tolerance."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from solvers.bimatrix.algorithms.max_entropy.corners import climb_corners
from solvers.bimatrix.algorithms.max_entropy.face import Face
from solvers.bimatrix.algorithms.max_entropy.prices import best_prices, ceiling, mix_at
from solvers.core.rationals import Weights, rounded
from solvers.kernels.arrays import Floats
from solvers.linalg.affine import Flat, spread

TOLERANCE = 1e-9  # of entropy
_TAKEN_FOR_ZERO = ((1e-10, 1e-6), (1e-10, 1e-10), (1e-7, 1e-6))  # a probability, and a form


def summit(face: Face, strategy: Weights, on_step: Callable[[], object]) -> tuple[Weights, bool]:
    """From any strategy on the face. The best found, and whether it is proved."""
    best = face.point_of(strategy)
    with np.errstate(all="ignore"):
        with contextlib.suppress(np.linalg.LinAlgError):
            prices = best_prices(face, np.array(rounded(best)), on_step)
            enough = ceiling(face, prices) - TOLERANCE
            for point in _exact_near(face, mix_at(face, prices)):
                best = max(point, best, key=face.entropy)
                if face.entropy(best) >= enough:
                    return face.strategy_at(best), True
        best, is_proved = climb_corners(face, best, TOLERANCE, on_step)
    return face.strategy_at(best), is_proved


def _exact_near(face: Face, mix: Floats) -> Iterator[Weights]:
    for rare, slight in _TAKEN_FOR_ZERO if np.isfinite(mix).all() else ():
        groups, is_tight = np.flatnonzero(mix > rare).tolist(), face.floats @ mix < slight
        is_tight[: face.equations] = True
        flat = Flat(face.forms[is_tight][:, groups], [1] * len(groups), mix[groups])
        points = (spread(weights, groups, len(mix)) for weights in flat.points())
        yield from filter(face.holds, points)
