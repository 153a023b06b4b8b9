"""Small games from arrays to answer, one at a time and by the thousand, beside QuantEcon."""

import numpy as np
from quantecon.game_theory import NormalFormGame, Player, lemke_howson

from benchmarks.measuring import duration, median_time, print_header, print_row, timed
from solvers import Game, solve, solve_many

_EACH, _MANY = 300, 3000
KINDS = {"random": 0, "opposed": -0.7, "zero-sum": -1}


def stack(count, size, r, seed):
    a, noise = np.random.default_rng(seed).normal(size=(2, count, size, size))
    return a, r * a + (1 - r * r) ** 0.5 * noise


def _peer(a, b, **options):
    return lemke_howson(NormalFormGame([Player(a), Player(b.T)]), max_iter=10**9, **options)


def _each(call, a, b):
    return lambda: [call(*pair) for pair in zip(a[:_EACH], b, strict=False)]


def _times(a, b):
    """Each game's share of the time. The rivals take turns, so a slow spell falls on all."""
    calls = [
        (_each(lambda a, b: _peer(a, b, capping=10), a, b), _EACH),
        (_each(_peer, a, b), _EACH),
        (_each(lambda a, b: solve(Game(a, b), arithmetic="float"), a, b), _EACH),
        (_each(lambda a, b: solve(Game(a, b)), a, b), _EACH),
        (lambda: solve_many(a, b, arithmetic="float").x, _MANY),
        (lambda: solve_many(a, b).x, _MANY),
    ]
    return np.median([[timed(call)[0] / count for call, count in calls] for _ in range(5)], axis=0)


def _growing(seed):
    a, cold, warm = np.random.default_rng(seed).normal(size=(310, 310)), 0, 0
    best = solve(Game(a[:300, :300]), arithmetic="float").best
    for step in range(1, 21):
        grown = a[: 300 + (step + 1) // 2, : 300 + step // 2]
        cold += median_time(lambda g=grown: solve(Game(g), arithmetic="float"), 3)

        def again(g=grown, prior=best):
            return solve(Game(g), arithmetic="float", options={"prior": prior})

        warm, best = warm + median_time(again, 3), again().best
        assert best.epsilon < 1e-11
    print_header("300×300 zero-sum, growing", "cold", "from the last answer", "times faster")
    print_row("mean of 20", duration(cold / 20), duration(warm / 20), f"{cold / warm:.1f}")


def run(games):
    ours = "`solve`, floats", "proved", "`solve_many`, floats", "proved"
    print_header("each game", "QuantEcon, capping=10", "no capping", *ours)
    for size in (3, 10, 30):
        for kind, r in KINDS.items():
            a, b = stack(_MANY, size, r, games.seed)
            assert all(result.best.certified for result in solve_many(a, b))
            print_row(f"{size}×{size} {kind}", *map(duration, _times(a, b)))
    _growing(games.seed)
