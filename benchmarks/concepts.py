"""The answers beyond "some equilibrium": agreement with other programs, and time beside them.

pygambit, open_spiel and cvxpy are used where they are installed.
"""

import contextlib
import warnings
from functools import partial
from importlib.util import find_spec
from statistics import median

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, small, timed
from solvers import Game, InvalidInput, solve
from tests.support import concepts


def _ours(algorithm, a, b, **options):
    return solve(Game(a, b), algorithm, options=options, deadline_s=120)


def logit(a, b):
    best = _ours("logit", a, b).best
    assert best.certified
    return best.x + best.y


def gambit_logit(a, b):
    import pygambit

    if pygambit.__version__.startswith("16."):
        profile = pygambit.nash.logit_solve(game := pygambit.Game.from_arrays(a, b)).equilibria[0]
        return [profile[strategy] for player in game.players for strategy in player.strategies]
    profile = pygambit.nash.logit_solve(pygambit.StrategicGame.from_arrays(a, b)).equilibrium
    return [probability for mix in profile for _, probability in mix]


def commitment(a, b):
    answer = _ours("stackelberg", a, b).stackelberg
    assert answer.certified and answer.optimal
    return answer.payoffs[0]


def _spiel(a, b):
    import pyspiel

    return pyspiel.create_matrix_game(a.tolist(), b.tolist())


def spiel_commitment(a, b):
    from open_spiel.python.algorithms.stackelberg_lp import solve_stackelberg

    return solve_stackelberg(_spiel(a, b))[2]


def averaging(a, b):
    result = _ours("max-entropy", a - a.T, None)
    assert result.best.certified and result.optimal
    return result.best.x + result.ratings.row


def spiel_averaging(a, b):
    from open_spiel.python.algorithms.nash_averaging import nash_averaging

    return np.ravel(nash_averaging(_spiel(a - a.T, a.T - a)))


def welfare(a, b, coarse=False):
    answer = _ours("correlated", a, b, coarse=coarse).correlated
    assert answer.certified and answer.optimal
    return sum(answer.payoffs)


# The package that the peer needs, what is compared, the two sides, and the size that is timed.
_CONTESTS = [
    ("pygambit", "`logit`, Gambit's `logit_solve`", logit, gambit_logit, 50),
    ("open_spiel", "`stackelberg`, OpenSpiel's", commitment, spiel_commitment, 50),
    ("open_spiel", "`max-entropy`, OpenSpiel's `nash_averaging`", averaging, spiel_averaging, 200),
    ("highspy", "`correlated`, the whole LP", welfare, concepts.best_correlated_value, 40),
    (
        "highspy",
        "coarse, the whole LP",
        partial(welfare, coarse=True),
        partial(concepts.best_correlated_value, coarse=True),
        100,
    ),
]


def _small_games(games, top):
    for seed in games.seeds(40):
        size = 2 + seed % 7
        yield np.random.default_rng(seed).integers(top, size=(2, size, size)).astype(float) / top


def _gap(ours, peer, game):
    try:
        theirs = peer(*game)
    except Exception:  # the peers give up on some degenerate games, each in its own way
        return np.nan
    return np.abs(np.subtract(ours(*game), theirs)).max()


def _agreement(games, contests):
    print_header("40 games each", "payoffs", "within 1e-3", "median gap", "the peer failed")
    for _, name, ours, peer, _ in contests:
        for kind, top in (("generic", 2**20), ("four values", 4)):
            gaps = np.array([_gap(ours, peer, game) for game in _small_games(games, top)])
            print_row(name, kind, sum(gaps < 1e-3), small(np.nanmedian(gaps)), sum(np.isnan(gaps)))


def _speed(games, contests):
    print_header("5 uniform games", "size", "anynash", "peer", "times faster", "widest gap")
    for _, name, ours, peer, size in contests:
        runs = [
            [timed(partial(side, *game)) for side in (ours, peer)]
            for game in (np.random.default_rng(s).random((2, size, size)) for s in games.seeds(5))
        ]
        own, theirs = (median(run[side][0] for run in runs) for side in (0, 1))
        gap = max(np.abs(np.subtract(run[0][1], run[1][1])).max() for run in runs)
        print_row(name, size, duration(own), duration(theirs), f"{theirs / own:.1f}", small(gap))


def _alone(games):
    uniform = (np.random.default_rng(seed).random((2, 100, 100)) for seed in games.seeds(8))
    times = [timed(partial(welfare, *game))[0] for game in uniform]
    print_header("`correlated`", "median", "slowest")
    print_row("8 uniform 100×100", duration(median(times)), duration(max(times)))
    print_header("3 hard symmetric games, total", "`symmetric`", "`auto`")
    for size in (100, 300, 500):
        pairs = (np.random.default_rng(s).normal(size=(2, size, size)) for s in games.seeds(3))
        hard = [a - a.T + 0.42 * (z + z.T) for a, z in pairs]
        totals = [
            sum(timed(partial(_ours, name, a, a.T))[0] for a in hard)
            for name in ("symmetric", "auto")
        ]
        print_row(size, *map(duration, totals))


def _modelled(games):
    print_header(
        "modelled kinds, 30 actions, 10 s", "that fit", "certified", "optimal", "the others"
    )
    rng = np.random.default_rng(games.seed)
    models = {name: Game(*kind(30, rng)) for name, kind in games.kinds().items()}
    for algorithm in ("max-entropy", "symmetric", "logit", "stackelberg", "correlated"):
        certified, others = [], []
        for name, game in models.items():
            with contextlib.suppress(InvalidInput):
                result = solve(game, algorithm, deadline_s=10)
                answer = result.correlated or result.stackelberg or result.best
                certified.append(bool(answer and answer.certified))
                others += [name] * (
                    result.stop_reason != "equilibrium" or result.notes != game.notes
                )
        whole = len(certified) - len(others)
        print_row(algorithm, len(certified), sum(certified), whole, ", ".join(others))


def run(games):
    warnings.simplefilter("ignore")
    contests = [contest for contest in _CONTESTS if find_spec(contest[0])]
    _agreement(games, contests)
    _speed(games, contests)
    _alone(games)
    _modelled(games)
