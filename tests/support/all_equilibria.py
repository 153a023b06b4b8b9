"""Two slow ways to find equilibria of many players, which share nothing with `enumerate`."""

import itertools
from fractions import Fraction

import numpy as np


def _earned(payoffs, mixes, player):
    """For each of a batch of profiles, what each of the player's actions earns."""
    operands = [payoffs[player], [*range(1, 1 + len(mixes))], np.ones(len(mixes[0]), int), [0]]
    for other, mix in enumerate(mixes):
        if other != player:
            operands += [mix, [0, 1 + other]]
    return np.einsum(*operands, [0, 1 + player])


def by_newton(payoffs, starts=30):
    """Newton's method from many points of each support. Returns flat profiles, each once."""
    rng, shape, found = np.random.default_rng(0), payoffs.shape[1:], []
    cuts = np.cumsum(shape)[:-1]
    for flags in itertools.product(*(itertools.product((False, True), repeat=n) for n in shape)):
        if not all(map(any, flags)):
            continue
        is_played = np.concatenate(flags)

        def errors(x, flags=flags):
            mixes, rows = np.split(x, cuts, axis=1), []
            for player, own in enumerate(map(np.array, flags)):
                earned = _earned(payoffs, mixes, player)[:, own]
                rows += earned[:, 1:] - earned[:, :1], mixes[player].sum(axis=1, keepdims=True) - 1
            return np.hstack(rows)

        x = rng.random((starts, sum(shape))) * is_played
        steps = np.eye(sum(shape))[is_played]
        for _ in range(12):  # each error is linear in each probability, so differences are exact
            moved = errors((x[:, None] + [0 * steps[0], *steps]).reshape(-1, sum(shape)))
            moved = moved.reshape(starts, 1 + len(steps), -1)
            jacobian = (moved[:, 1:] - moved[:, :1]).transpose(0, 2, 1) + 1e-13 * np.eye(len(steps))
            x[:, is_played] -= np.linalg.solve(jacobian, moved[:, 0, :, None])[..., 0]
            x = x.clip(-2, 3)
        mixes = np.split(x, cuts, axis=1)
        is_good = (np.abs(errors(x)).max(axis=1) < 1e-12) & (x[:, is_played].min(axis=1) > 0)
        for player, mix in enumerate(mixes):
            earned = _earned(payoffs, mixes, player)
            is_good &= earned.max(axis=1) < (earned * mix).sum(axis=1) + 1e-11
        for point in x[is_good]:
            if all(np.abs(point - other).max() > 1e-7 for other in found):
                found.append(point)
    return found


def on_grid(payoffs, parts):
    """Of a game of two actions each and integer payoffs: every equilibrium whose probabilities are
    multiples of 1/parts, as each player's chance of its first action."""
    grid = np.indices([parts + 1] * len(payoffs)).reshape(len(payoffs), -1)
    for player in range(len(payoffs)):
        mixes = [np.column_stack([own, parts - own]) for own in grid]
        earned = _earned(payoffs, mixes, player)
        grid = grid[:, (earned * mixes[player]).sum(axis=1) == parts * earned.max(axis=1)]
    return {tuple(Fraction(share, parts) for share in point) for point in grid.T.tolist()}
