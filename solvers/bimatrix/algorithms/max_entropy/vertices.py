"""Greatest entropy among the mixes of a face's vertices, for a face too thin for floats.

An exact program finds the vertex towards which entropy rises most, or proves that there is none
(simplicial decomposition: von Hohenbalken, 1977). Any mix of vertices is on the face.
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
from solvers.linalg.lazy_program import VIOLATED, LazyProgram, Row, proved_improvements
from solvers.linalg.program import Sparse

_UNIT = 2**50  # of the program's objective, which is rounded up
_FLOOR = 1e-14  # stands in for a probability of zero, whose derivative is infinite
_BARRIERS, _MOST_STEPS = 10.0 ** -np.arange(2, 17), 50
Name = tuple[int, int]  # a form and its sign; an equation has both


def maximum_over_vertices(
    face: Face, point: Weights, tolerance: float, on_step: Callable[[], object]
) -> tuple[Weights, bool]:
    """From a point of the face. The best found, and whether it is proved to be within tolerance."""
    vertices = [point]
    for _ in range(4 * len(point) + 50):
        vertex = _better_vertex(face, point, tolerance, on_step)
        if vertex is None or probabilities(vertex) in map(probabilities, vertices):
            return point, vertex is None
        vertices.append(vertex)
        shares = _best_shares(np.array([*map(rounded, vertices)]), face.sizes, on_step)
        parts = [mpq(round(s * _UNIT), sum(one)) for s, one in zip(shares, vertices, strict=True)]
        point = [*np.array(clear_denominators(parts)[0], object) @ np.array(vertices, object)]
    return point, False


class _Linearised:
    """A linear bound on entropy: at most a point's product with `gradient`, plus the logarithm of
    the total of the mix at which that was taken."""

    def __init__(self, face: Face, gradient: Floats) -> None:
        self._face, self.objective = face, [math.ceil(entry * _UNIT) for entry in gradient]

    def row(self, name: Name) -> dict[int, int]:
        return dict(enumerate(name[1] * self._face.forms[name[0]]))

    def negative_rows(self, z: Sparse) -> Iterator[Name]:
        return self._face.violations(z)

    def violated_rows(self, z: Floats) -> Iterator[Row]:
        forms = self._face.floats
        for sign, count in ((1, len(forms)), (-1, self._face.equations)):
            for at in np.flatnonzero(sign * (forms[:count] @ z) < -VIOLATED).tolist():
                yield (at, sign), np.arange(len(z)), sign * forms[at]


def _better_vertex(
    face: Face, point: Weights, tolerance: float, on_step: Callable[[], object]
) -> Weights | None:
    mix = np.maximum(rounded(point), _FLOOR)
    gradient = np.log(face.sizes / mix)
    enough = mpq(face.entropy(point) - math.log(mix.sum()) + tolerance) * _UNIT
    program = _Linearised(face, gradient)
    floats = LazyProgram(program, gradient, program.violated_rows)
    for _ in floats.relaxations():
        on_step()
    better = [*proved_improvements(program, floats, enough, on_step)]
    return spread([*map(mpz, better[-1].values())], [*better[-1]], len(point)) if better else None


def _best_shares(vertices: Floats, sizes: Floats, on_step: Callable[[], object]) -> list[float]:
    """By Newton's method with a shrinking log barrier."""
    is_played = vertices.max(axis=0) > 1e-200
    vertices, sizes = vertices[:, is_played], sizes[is_played]
    directions = np.linalg.svd(np.ones((1, len(vertices))))[2][1:]  # that keep the sum
    shares, moves = np.full(len(vertices), 1 / len(vertices)), directions @ vertices
    for barrier in _BARRIERS:
        for _ in range(_MOST_STEPS):
            on_step()
            mix = shares @ vertices
            # Least squares on the Hessian's root, whose condition is the square root of its own.
            root = np.hstack([moves / np.sqrt(mix), directions * (barrier**0.5 / shares)]).T
            right = np.r_[np.sqrt(mix) * np.log(sizes / mix), np.full(len(shares), barrier**0.5)]
            step = np.linalg.lstsq(root, right, rcond=1e-15)[0] @ directions
            shrinking = (step / shares).min()
            shares = shares + step * (1 if shrinking > -0.95 else -0.95 / shrinking)
            if shrinking > -0.1 and np.abs(step @ vertices).max() < max(barrier, 1e-13):
                break
    return shares.tolist()
