"""The point of greatest entropy on a face, by Newton's method inside a fading barrier."""

from collections.abc import Callable

import numpy as np

from solvers.algorithms.max_entropy.face import Face
from solvers.games.profile import Weights, rounded
from solvers.kernels.arrays import Floats

_BARRIERS = 10.0 ** -np.arange(2, 17)
_MOST_STEPS = 50
_INWARD_NUDGES = (0, 1e-12, 1e-9, 1e-7)  # rounding can leave the summit just outside a limit
_CLOSE = 5e-7


def summit(face: Face, on_step: Callable[[], None]) -> Weights | None:
    """An exact point of the face, within 1e-6 of the maximum. None if floats cannot find it."""
    spanning = face.cone.floats(face.cone.spanning)
    inside = face.inside / (face.inside @ spanning).sum()
    with np.errstate(all="ignore"):
        top = inside if len(inside) == 1 else _climb(inside, spanning, face.limits, on_step)
    for nudge in _INWARD_NUDGES if top is not None else ():
        assert top is not None
        for weights in face.cone.points_near((top + nudge * (inside - top)) @ spanning):
            strategy = face.strategy(weights)
            if strategy and np.abs(rounded(weights) - top @ spanning).max() < _CLOSE:
                return strategy
    return None


def _climb(
    point: Floats, spanning: Floats, limits: Floats, on_step: Callable[[], None]
) -> Floats | None:
    spanning = spanning[:, np.abs(spanning).max(axis=0) > 0]
    level = np.linalg.svd(spanning.sum(axis=1)[None])[2][1:]  # the ways to move and keep the sum
    ways, rates = level @ spanning, limits @ level.T
    mix, room = point @ spanning, limits @ point
    if not (room.min() > 0 and mix.min() > 0):
        return None
    for barrier in _BARRIERS:
        for _ in range(_MOST_STEPS):
            on_step()
            # Least squares on the Hessian's root, whose condition is the square root of its own.
            root = np.vstack(
                [ways.T / np.sqrt(mix)[:, None], rates * (barrier**0.5 / room)[:, None]]
            )
            pull = np.r_[-np.sqrt(mix) * np.log(mix), np.full(len(room), barrier**0.5)]
            step = np.linalg.lstsq(root, pull, rcond=1e-15)[0]
            shrinking = np.r_[step @ ways / mix, rates @ step / room].min()
            step *= 1 if shrinking > -0.95 else -0.95 / shrinking
            point, mix, room = point + step @ level, mix + step @ ways, room + rates @ step
            if shrinking > -0.1 and np.abs(step @ ways).max() < max(barrier, 1e-13):
                break
    return point if np.isfinite(point).all() else None
