"""Greatest entropy in floats, by the dual problem, with a variable for each of a face's forms.

Any duals give each group a probability in proportion to its size times exp(duals · its forms). The
logarithm of their total bounds the entropy from above, and the least such bound is the maximum.
"""

import math
from collections.abc import Callable

import numpy as np

from solvers.bimatrix.algorithms.max_entropy.face import Face
from solvers.core.payoffs import UNIT_ROUNDOFF
from solvers.kernels.arrays import Floats

_BARRIERS = 10.0 ** -np.arange(2, 15, 2)
_MOST_STEPS = 40
_VIOLATED = 1e-12


def best_duals(face: Face, inside: Floats, on_step: Callable[[], object]) -> Floats:
    """Starts with the forms that are tightest at a point `inside`, and adds any violated later."""
    duals, slack = np.zeros(len(face.floats)), face.floats @ inside
    is_equation, is_included = np.arange(len(duals)) < face.equations, np.zeros(len(duals), bool)
    most = 2 * len(inside) + 50
    wanted = np.argsort(np.where(is_equation, -1, slack), kind="stable")[:most]
    while len(wanted):
        is_included[wanted] = True
        equations = int(np.count_nonzero(is_included & is_equation))
        duals[is_included] = _minimise(face.floats[is_included], equations, face.sizes, on_step)
        slack = np.where(is_included, 0, face.floats @ mix_at(face, duals))
        slack[is_equation] = -np.abs(slack[is_equation])
        wanted = np.argsort(slack)[: min(most, np.count_nonzero(slack < -_VIOLATED))]
    return duals


def mix_at(face: Face, duals: Floats) -> Floats:
    logs = duals @ face.floats
    weights = face.sizes * np.exp(logs - logs.max())
    return weights / weights.sum()


def upper_bound(face: Face, duals: Floats) -> float:
    """No point of the face has more entropy (Gibbs's inequality). A form's entry is within a
    roundoff, and a sum of n products adds n more. The last term is for the other roundings."""
    if not duals[face.equations :].min(initial=0) >= 0:
        return math.inf
    errors = 2 * (len(duals) + 2) * UNIT_ROUNDOFF * (np.abs(duals) @ np.abs(face.floats))
    logs = duals @ face.floats + errors
    return float(logs.max() + np.log(face.sizes @ np.exp(logs - logs.max())) + 1e-12)


def _minimise(
    forms: Floats, equations: int, sizes: Floats, on_step: Callable[[], object]
) -> Floats:
    """Newton's method, with a log barrier that keeps the inequalities' duals positive. Each
    inequality is relaxed by as much, since some may be zero all over the face."""
    forms = np.vstack([np.ones(len(sizes)), forms])  # its dual stands for the logarithm
    inequalities, diagonal = slice(1 + equations, None), np.diag_indices(len(forms))
    duals = np.zeros(len(forms))
    duals[inequalities] = 1 / len(forms)
    duals[0] = -np.log(sizes @ np.exp(duals @ forms))
    slacks = _BARRIERS[0] / duals[inequalities]

    def cost(at: Floats, barrier: float) -> float:
        penalty = (at[inequalities] - np.log(at[inequalities])).sum()
        return sizes @ np.exp(at @ forms) - at[0] + barrier * penalty

    for barrier in _BARRIERS:
        for _ in range(_MOST_STEPS):
            on_step()
            mix, own = sizes * np.exp(duals @ forms), duals[inequalities]
            gradient, root = forms @ mix, forms * np.sqrt(mix)
            gradient[0] -= 1
            gradient[inequalities] += barrier * (1 - 1 / own)
            hessian = root @ root.T
            hessian[diagonal] *= 1 + 1e-14 * len(forms)  # forms may depend on each other
            hessian[diagonal] += np.r_[np.zeros(1 + equations), slacks / own] + 1e-30
            step = -np.linalg.solve(hessian, gradient)
            gain, length = -gradient @ step, _step_length(own, step[inequalities])
            before = cost(duals, barrier) + 1e-13
            while length > 1e-9 and not cost(duals + length * step, barrier) <= before:
                length /= 2
            slack_step = (barrier - slacks * step[inequalities]) / own - slacks
            slacks = slacks + _step_length(slacks, slack_step) * slack_step
            duals = duals + length * step
            if not gain > barrier:
                break
    return duals[1:]


def _step_length(values: Floats, step: np.ndarray) -> float:
    """The share of a step that keeps them positive."""
    return 0.99 / max((-step / values).max(initial=0), 0.99)
