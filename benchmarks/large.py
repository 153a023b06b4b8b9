"""How soon ε falls on large games, beside regret matching in NumPy. The game object is built
before the clock starts."""

import time

import numpy as np

from benchmarks.measuring import duration, epsilon_at, print_header, print_row, small
from solvers import generators

_MOMENTS = (0.2, 2, 10)


def _games(games):
    kinds, rng = games.kinds(), np.random.default_rng(games.seed)
    for size, r in ((400, -0.7), (1000, -0.5), (1000, -0.7), (1000, -0.9), (2000, -1)):
        game = generators.covariant(size, games.seed, r)
        yield f"covariant {size}, r={r}", game.A, game.B
    others = (
        ("win_lose", 400),
        ("win_lose", 1000),
        ("symmetric_opposed", 1000),
        ("noisy_zero_sum", 2000),
    )
    for name, size in others:
        if name in kinds:
            yield f"{name} {size}", *kinds[name](size, rng)


def _regret_matching(a, b, seconds):
    """Predictive, alternating and clipped, in singles. Returns (seconds, ε) points."""
    scaled = [(matrix - matrix.mean()) / np.ptp(matrix) for matrix in (a, b.T.copy())]
    points, started, age = [], time.perf_counter(), 0
    singles = [matrix.astype(np.float32) for matrix in scaled]
    mixes = [np.full(len(matrix), 1 / len(matrix), np.float32) for matrix in scaled]
    regrets, sums = [0 * mix for mix in mixes], [np.zeros(len(mix)) for mix in mixes]
    while time.perf_counter() - started < seconds:
        age += 1
        for own in (0, 1):
            earnings = singles[own] @ mixes[1 - own]
            earnings -= mixes[own] @ earnings
            regrets[own] = np.maximum(regrets[own] + earnings, 0)
            hopes = np.maximum(regrets[own] + earnings, 0)
            mixes[own] = hopes / hopes.sum() if hopes.any() else mixes[own]
            sums[own] += age**2 * mixes[own]
        if age % 25 == 0:
            epsilon = min(_epsilon(scaled, weights) for weights in (mixes, sums))
            points.append((time.perf_counter() - started, epsilon))
    return points


def _epsilon(scaled, weights):
    x, y = (mix / mix.sum(dtype=np.float64) for mix in weights)
    return max(
        (earned := m @ other).max() - own @ earned
        for m, own, other in ((scaled[0], x, y), (scaled[1], y, x))
    )


def run(games):
    print_header("game", "solver", *(f"ε at {s} s" for s in _MOMENTS), "ε ≤ 1e-6")
    for name, a, b in _games(games):
        traces = {v: trial(a, b, deadline_s=10)["points"] for v, trial in games.trials.items()}
        traces["regret matching"] = _regret_matching(a, b, 10)
        for solver, points in traces.items():
            near = next((at for at, epsilon in points if epsilon <= 1e-6), None)
            print_row(
                name, solver, *(small(epsilon_at(points, s)) for s in _MOMENTS), duration(near)
            )
