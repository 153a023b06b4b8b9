"""Where the logit branch is heading, from how fast its probabilities move with log λ.

At a regular equilibrium the distance left falls like 1/λ. Where actions tie at the limit, as in
votes and auctions, it falls like a root of that, and Newton's method wanders off along a continuum.
Such limits are mostly 0 or simple fractions, so those are tried where the branch could reach them.
"""

from fractions import Fraction

import numpy as np

from solvers.bimatrix.algorithms.logit.branch import Branch
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.symmetries import Quotient

_HIGHEST_ROOT = 30  # if a distance falls like the k-th root of 1/λ, it is k times the speed
_MOST_DENOMINATOR = 20


def distances_left(branch: Branch, quotient: Quotient) -> Floats:
    """A generous estimate of how far each action's probability has still to go."""
    (logs, tangent, _), mixes = branch.point, branch.mixes()
    with branch.equations.numbers.in_use():
        speeds = [
            np.abs(mix * (tangent[part] - tangent[part] @ mix) * logs[-1] / tangent[-1])
            for part, mix in zip(branch.equations.parts, mixes, strict=True)
        ]
    return _HIGHEST_ROOT * quotient.lifted(speeds)


def rounded(x: Floats, distances: Floats, parts: list[slice]) -> Floats:
    """Each probability goes to the nearest simple fraction, if it may still move that far."""
    near = np.array([Fraction(p).limit_denominator(_MOST_DENOMINATOR) for p in x.tolist()], float)
    ahead = np.where(np.abs(near - x) <= distances, near, x)
    return np.concatenate([ahead[part] / ahead[part].sum() for part in parts])
