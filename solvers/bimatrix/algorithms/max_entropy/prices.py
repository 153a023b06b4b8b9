"""Greatest entropy in floats, from the dual side, which has a price for each of a face's forms.

Any prices give each group a probability in proportion to its size times exp(its priced forms).
The logarithm of their total is a ceiling on the entropy, and the least ceiling is the maximum.
"""

import math
from collections.abc import Callable

import numpy as np

from solvers.bimatrix.algorithms.max_entropy.face import Face
from solvers.core.payoffs import UNIT_ROUNDOFF
from solvers.kernels.arrays import Floats

_BARRIERS = 10.0 ** -np.arange(2, 15, 2)
_MOST_STEPS = 40
_BROKEN = 1e-12


def best_prices(face: Face, inside: Floats, on_step: Callable[[], object]) -> Floats:
    """Only the forms that are tightest at a point `inside` are priced, until others are broken."""
    prices, room = np.zeros(len(face.floats)), face.floats @ inside
    is_equation, is_priced = np.arange(len(prices)) < face.equations, np.zeros(len(prices), bool)
    most = 2 * len(inside) + 50
    wanted = np.argsort(np.where(is_equation, -1, room), kind="stable")[:most]
    while len(wanted):
        is_priced[wanted] = True
        equations = int(np.count_nonzero(is_priced & is_equation))
        prices[is_priced] = _minimise(face.floats[is_priced], equations, face.sizes, on_step)
        room = np.where(is_priced, 0, face.floats @ mix_at(face, prices))
        room[is_equation] = -np.abs(room[is_equation])
        wanted = np.argsort(room)[: min(most, np.count_nonzero(room < -_BROKEN))]
    return prices


def mix_at(face: Face, prices: Floats) -> Floats:
    logs = prices @ face.floats
    weights = face.sizes * np.exp(logs - logs.max())
    return weights / weights.sum()


def ceiling(face: Face, prices: Floats) -> float:
    """No point of the face has more entropy (Gibbs's inequality). A form's entry is within a
    roundoff, and a sum of n products adds n more. The last term is for the other roundings."""
    if not prices[face.equations :].min(initial=0) >= 0:
        return math.inf
    errors = 2 * (len(prices) + 2) * UNIT_ROUNDOFF * (np.abs(prices) @ np.abs(face.floats))
    logs = prices @ face.floats + errors
    return float(logs.max() + np.log(face.sizes @ np.exp(logs - logs.max())) + 1e-12)


def _minimise(
    forms: Floats, equations: int, sizes: Floats, on_step: Callable[[], object]
) -> Floats:
    """Newton's method, with a fading barrier that keeps the limits' prices positive. Each limit is
    eased by as much, since some may be zero all over the face."""
    forms = np.vstack([np.ones(len(sizes)), forms])  # its price stands for the logarithm
    limits, diagonal = slice(1 + equations, None), np.diag_indices(len(forms))
    prices = np.zeros(len(forms))
    prices[limits] = 1 / len(forms)
    prices[0] = -np.log(sizes @ np.exp(prices @ forms))
    slacks = _BARRIERS[0] / prices[limits]

    def cost(at: Floats, barrier: float) -> float:
        return (
            sizes @ np.exp(at @ forms) - at[0] + barrier * (at[limits] - np.log(at[limits])).sum()
        )

    for barrier in _BARRIERS:
        for _ in range(_MOST_STEPS):
            on_step()
            mix, own = sizes * np.exp(prices @ forms), prices[limits]
            slope, root = forms @ mix, forms * np.sqrt(mix)
            slope[0] -= 1
            slope[limits] += barrier * (1 - 1 / own)
            curvature = root @ root.T
            curvature[diagonal] *= 1 + 1e-14 * len(forms)  # forms may depend on each other
            curvature[diagonal] += np.r_[np.zeros(1 + equations), slacks / own] + 1e-30
            step = -np.linalg.solve(curvature, slope)
            gain, length = -slope @ step, _within(own, step[limits])
            before = cost(prices, barrier) + 1e-13
            while length > 1e-9 and not cost(prices + length * step, barrier) <= before:
                length /= 2
            slack_step = (barrier - slacks * step[limits]) / own - slacks
            slacks = slacks + _within(slacks, slack_step) * slack_step
            prices = prices + length * step
            if not gain > barrier:
                break
    return prices[1:]


def _within(values: Floats, step: np.ndarray) -> float:
    """The share of a step that keeps them positive."""
    return 0.99 / max((-step / values).max(initial=0), 0.99)
