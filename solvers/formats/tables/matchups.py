"""Tables in which the same actions meet each other, and opposite entries sum to a constant."""

from decimal import Decimal

import numpy as np

from solvers.kernels.arrays import Floats

_AGREEING = 0.7  # the share of pairs that must agree, since published tables have slips
_ROUND_SUMS = (0.0, 1.0, 10.0, 100.0)
_ROUNDING = 0.0151  # of the sum, when both entries are rounded to a hundredth of it


def even_score(matrix: Floats) -> str | None:
    """Half of what opposite entries sum to, if they show a constant. Gaps are NaN."""
    sums = (matrix + matrix.T)[np.triu_indices(len(matrix), 1)]
    if not len(sums := sums[np.isfinite(sums)]):
        return None
    own = np.diagonal(matrix)[np.isfinite(np.diagonal(matrix))]
    middle = float(f"{np.median(sums):.12g}")
    is_shown = len(sums) > 2 or (len(own) and np.allclose(2 * own, middle))
    for total in (*_ROUND_SUMS, middle) if is_shown else _ROUND_SUMS:
        slack = _ROUNDING * total if total in _ROUND_SUMS else 1e-9 * abs(total)
        if np.mean(np.abs(sums - total) <= slack + 1e-12) >= _AGREEING:
            return f"{(Decimal(repr(total)) / 2).normalize():f}"
    return None


def is_patterned(matrices: list[Floats]) -> bool:
    """Whether they are constant-sum matchups, or a symmetric game, by more than chance."""
    a = matrices[0]
    if a.shape[0] != a.shape[1] or len(np.unique(a[:50, :50])) < 3:
        return False
    if len(matrices) == 2:
        return np.array_equal(a, matrices[1].T)
    return len(a) > 2 and bool(np.allclose(a + a.T, 2 * a[0, 0], rtol=1e-6, atol=1e-9))
