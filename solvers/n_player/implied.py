"""Showing that some ties hold wherever others do, by writing each gap as a polynomial."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.n_player.contraction import applied
from solvers.n_player.ideals import polynomial_profile, vanish_at_root
from solvers.n_player.tensors import PayoffTensors

_MOST_TERMS = 50_000  # of one gap; each operation on it is one call that cannot be interrupted


def ties_follow(
    tensors: PayoffTensors,
    centre: list[mpq],
    directions: list[dict[int, mpq]],
    known: list[tuple[int, int, int]],
    unproved: list[tuple[int, int, int]],
    reach: mpq | None = None,
) -> bool:
    """True if each unproved gap is in the ideal of the known ones, and so is zero with them."""
    flat = polynomial_profile(centre, directions)
    supports = [[at for at, share in enumerate(centre[part]) if share] for part in tensors.parts]
    mixes = [np.empty(len(support), object) for support in supports]
    for mix, part, support in zip(mixes, tensors.parts, supports, strict=True):
        for place, at in enumerate(support):
            mix[place] = flat[part.start + at]
    payoffs = tensors.integers(supports)

    def gap(player: int, action: int, reference: int) -> Any:
        check_cancelled()
        difference = payoffs[player][0][[action]] - payoffs[player][0][[reference]]
        return applied(difference, mixes[:player] + mixes[player + 1 :])[0]

    if max(integers[0].size for integers, _ in payoffs) > _MOST_TERMS:
        return False
    gaps = (gap(*tie) for tie in unproved)
    return vanish_at_root([gap(*tie) for tie in known], gaps, reach or mpq(1))
