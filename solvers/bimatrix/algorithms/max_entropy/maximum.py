"""The point of greatest entropy on a face, exactly on it and proved to be within a tolerance."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from solvers.bimatrix.algorithms.max_entropy.dual import best_duals, mix_at, upper_bound
from solvers.bimatrix.algorithms.max_entropy.face import Face
from solvers.bimatrix.algorithms.max_entropy.vertices import maximum_over_vertices
from solvers.core.rationals import Weights, rounded
from solvers.kernels.arrays import Floats
from solvers.linalg.affine import AffineSubspace, spread

TOLERANCE = 1e-9  # of entropy
_ZERO_THRESHOLDS = ((1e-10, 1e-6), (1e-10, 1e-10), (1e-7, 1e-6))  # a probability, and a form


def maximum_on(
    face: Face, strategy: Weights, on_step: Callable[[], object]
) -> tuple[Weights, bool]:
    """From any strategy on the face. The best found, and whether it is proved."""
    best = face.point_of(strategy)
    with np.errstate(all="ignore"):
        with contextlib.suppress(np.linalg.LinAlgError):
            duals = best_duals(face, np.array(rounded(best)), on_step)
            enough = upper_bound(face, duals) - TOLERANCE
            for point in _exact_near(face, mix_at(face, duals)):
                best = max(point, best, key=face.entropy)
                if face.entropy(best) >= enough:
                    return face.strategy_at(best), True
        best, is_proved = maximum_over_vertices(face, best, TOLERANCE, on_step)
    return face.strategy_at(best), is_proved


def _exact_near(face: Face, mix: Floats) -> Iterator[Weights]:
    for rare, slight in _ZERO_THRESHOLDS if np.isfinite(mix).all() else ():
        groups, is_tight = np.flatnonzero(mix > rare).tolist(), face.floats @ mix < slight
        is_tight[: face.equations] = True
        subspace = AffineSubspace(face.forms[is_tight][:, groups], [1] * len(groups), mix[groups])
        points = (spread(weights, groups, len(mix)) for weights in subspace.points())
        yield from filter(face.holds, points)
