"""Newton's method, from a point near an equilibrium to one that is as near as floats can be."""

import numpy as np

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.multilinear import Multilinear

_MOST_STEPS = 50  # where the root is double, each step only halves the error
_MOST_ADDED = 5
_CONVERGED, _CLOSE, _UNPLAYED = 2e-15, 1e-11, 1e-8


def polished(game: Multilinear, x: Floats, may_add: bool = True) -> Floats | None:
    """An action is dropped if its probability falls to zero, and added if it turns out better. One
    that must be added twice is held in a tie from then on, played or not. Unless `may_add`,
    a better action is held at once, and not played."""
    starts = [part.start for part in game.parts]
    owners = np.repeat(np.arange(len(starts)), game.shape)

    def shortfalls(expected: Floats) -> Floats:
        return np.maximum.reduceat(expected, starts)[owners] - expected

    x = x * (x > np.maximum(shortfalls(game.linearised(x)[0]), _UNPLAYED))
    additions = np.zeros(len(x), int)
    for _ in range(_MOST_ADDED):
        if (expected := _equalise(game, x, owners, additions > 1)) is None:
            return None
        if (short := shortfalls(expected))[x > 0].max() < _CLOSE:
            return x
        is_beaten = np.maximum.reduceat(short * (x > 0), starts)[owners] >= _CLOSE
        if not (is_better := (short == 0) & (x == 0) & is_beaten).any():
            return None
        if may_add:
            x[is_better] = 2 * _UNPLAYED
        additions[is_better] += 1 if may_add else 2
    return None


def _equalise(game: Multilinear, x: Floats, owners: Ints, is_held: np.ndarray) -> Floats | None:
    """Make the actions played or held tie, and return the expected payoffs. The steps are
    least-squares ones, so on a continuum it ends nearby."""
    earlier, is_new = np.inf, True
    for _ in range(_MOST_STEPS):
        check_cancelled()
        if not (totals := np.bincount(owners, x)).all():
            return None
        if is_new:
            mixed, among_mixed = rows = _centring(x > 0, owners)
            tied, among_tied = _centring((x > 0) | is_held, owners) if is_held.any() else rows
        x /= totals[owners]
        expected, jacobian = game.linearised(x)
        gaps = among_tied @ expected[tied]
        size = np.abs(gaps).max(initial=0)
        if size < _CONVERGED or not len(mixed) or (size > 0.7 * earlier and not is_new):
            return expected if size < _CLOSE else None
        matrix = among_tied @ jacobian[tied[:, None], mixed] @ among_mixed
        x[mixed] -= np.linalg.lstsq(matrix, gaps, rcond=1e-10)[0]
        earlier, is_new = size, bool(x[mixed].min() < _UNPLAYED)
        x[x < _UNPLAYED] = 0
    return None


def _centring(is_chosen: np.ndarray, owners: Ints) -> tuple[Ints, Floats]:
    """The chosen actions of the agents that have several, and the matrix that takes each agent's
    mean from them."""
    counts = np.bincount(owners, is_chosen)[owners]
    chosen = np.flatnonzero(is_chosen & (counts > 1))
    own = owners[chosen]
    return chosen, np.eye(len(chosen)) - (own[:, None] == own) / counts[chosen]
