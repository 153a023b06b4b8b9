"""All the equilibria of games of many players, beside Gambit's `enumpoly` where it is installed.

Ours is timed from the arrays, with every proof. Gambit's game is built beforehand. It finds one of
ours if it gives a point within 1e-4 of it, and one that it gives must be among ours.
"""

from functools import partial
from importlib.util import find_spec
from statistics import median

import numpy as np

from benchmarks.measuring import duration, in_a_fork, print_header, print_row, timed
from solvers import NPlayerGame, solve

_LIMIT_S, _NEAR = 10, 1e-4
_RANDOM = [((2, 2, 2), 20), ((2, 2, 2, 2), 20), ((3, 3, 3), 20), ((2,) * 5, 5)]
_LARGER = [((2,) * 6, 3), ((4, 4, 4), 3)]
_TIED = [(2, 2, 2), (2, 2, 2, 2), (3, 3, 3)]


def _ours(payoffs):
    return timed(lambda: solve(NPlayerGame(payoffs), "enumerate", deadline_s=60))


def _gambit(payoffs):
    import pygambit

    game = pygambit.StrategicGame.from_arrays(*payoffs)
    seconds, result = timed(partial(pygambit.nash.enumpoly_solve, game))
    return seconds, [[share for mix in one for _, share in mix] for one in result.equilibria]


def _beside(tables, results):
    """Its median and slowest times, and the games in which it is cut off, misses or adds one."""
    times, cut_off, missed, added = [], 0, 0, 0
    for payoffs, result in zip(tables, results, strict=True):
        outcome = in_a_fork(partial(_gambit, payoffs), _LIMIT_S)
        if not isinstance(outcome, tuple):
            times.append(_LIMIT_S)
            cut_off += 1
            continue
        times.append(outcome[0])
        ours = np.array([np.concatenate(one.strategies) for one in result.equilibria])
        theirs = np.reshape(outcome[1], (-1, 1, ours.shape[1]))
        is_near = np.abs(theirs - ours).max(axis=2) < _NEAR
        missed += not is_near.any(axis=0).all()
        added += not is_near.any(axis=1).all()
    shown = (
        f"over {_LIMIT_S} s" if t == _LIMIT_S else duration(t) for t in (median(times), max(times))
    )
    return *shown, cut_off, missed, added


def _name(shape):
    return "×".join(map(str, shape))


def run(games):
    _ours(np.zeros((3, 2, 2, 2)))  # imports FLINT
    peer = ["Gambit's median", "slowest", "cut off", "misses one", "has one that we lack"]
    print_header("uniform", "games", "complete and odd", "equilibria", "median", "slowest", *peer)
    for shape, count in _RANDOM + _LARGER:
        tables = [np.random.default_rng(s).random((len(shape), *shape)) for s in games.seeds(count)]
        times, results = zip(*map(_ours, tables), strict=True)
        counts = [len(result.equilibria) for result in results]
        good = sum(result.complete and len(result.equilibria) % 2 for result in results)
        theirs = _beside(tables, results) if find_spec("pygambit") else ["not installed"] * 5
        ours = duration(median(times)), duration(max(times))
        print_row(_name(shape), count, good, f"{min(counts)} to {max(counts)}", *ours, *theirs)

    print_header("payoffs 0 to 9", "games", "complete", "shown infinite", "median", "slowest")
    for shape in _TIED:
        rngs = map(np.random.default_rng, games.seeds(50))
        tables = (rng.integers(10, size=(len(shape), *shape)) for rng in rngs)
        times, results = zip(*map(_ours, tables), strict=True)
        complete = sum(result.complete for result in results)
        infinite = sum("has infinitely many" in " ".join(result.notes) for result in results)
        ours = duration(median(times)), duration(max(times))
        print_row(_name(shape), len(results), complete, infinite, *ours)
