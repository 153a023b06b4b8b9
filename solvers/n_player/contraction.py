"""Applying the other players' mixes to one player's payoffs, in any kind of number.

The payoffs have the player's own action first, and then each other player's in order.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.interrupt import check_cancelled

_AT_ONCE = 20_000  # products of long numbers


def applied(payoffs: np.ndarray, mixes: Sequence[np.ndarray]) -> np.ndarray:
    """With the last axes summed out, one for each mix."""
    for mix in reversed(mixes):
        rows, shape = payoffs.reshape(-1, len(mix)), payoffs.shape[:-1]
        if rows.size <= _AT_ONCE or rows.dtype != object:
            payoffs = rows.dot(mix).reshape(shape)
            continue
        parts = []
        for some in np.array_split(rows, 1 + rows.size // _AT_ONCE):
            check_cancelled()
            parts.append(some.dot(mix))
        payoffs = np.concatenate(parts).reshape(shape)
    return payoffs


def all_but_each(payoffs: np.ndarray, mixes: Sequence[np.ndarray]) -> Iterator[np.ndarray]:
    """For each other player, the matrix that is left when the rest are summed out. Halving makes
    that about two passes over the payoffs."""
    if len(mixes) == 1:
        yield payoffs
        return
    half, axes = len(mixes) // 2, range(1, len(mixes) + 1)
    yield from all_but_each(applied(payoffs, mixes[half:]), mixes[:half])
    turned = payoffs.transpose(0, *axes[half:], *axes[:half])
    yield from all_but_each(applied(turned, mixes[:half]), mixes[half:])
