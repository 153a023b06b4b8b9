"""Games of many players beside Gambit and QuantEcon, where those are installed.

Ours is timed from the arrays, with its proof. A peer's game is built beforehand. An answer counts
if its ε is at most 1e-6, and a peer that fails or runs out of time counts as that limit.
"""

import runpy
import signal
from functools import partial
from importlib.util import find_spec
from statistics import median

import numpy as np

from benchmarks.measuring import duration, in_a_fork, print_header, print_row, timed
from solvers import NPlayerGame, generators, solve, verify
from tests.support.games import CORPUS

_LIMIT_S, _SEEDS, _EPSILON = 10, 5, 1e-6
_SIZES = [(3, 2), (3, 3), (3, 5), (3, 10), (4, 4), (5, 3), (3, 30), (8, 3)]
_LARGEST = [(3, 100), (6, 10)]


def _gambit(method, payoffs):
    import pygambit

    game = pygambit.StrategicGame.from_arrays(*payoffs)

    def call():
        result = getattr(pygambit.nash, f"{method}_solve")(game)
        found = result.equilibria[0] if method == "gnm" else result.equilibrium
        return [[share for _, share in mix] for mix in found]

    return call


def _quantecon(payoffs):
    from quantecon.game_theory import NormalFormGame, mclennan_tourky

    return partial(mclennan_tourky, NormalFormGame(np.moveaxis(payoffs, 0, -1)), epsilon=_EPSILON)


_PEERS = {
    f"Gambit `{name}`": ("pygambit", partial(_gambit, name)) for name in ("ipa", "gnm", "logit")
}
_PEERS["QuantEcon"] = "quantecon", _quantecon


def _least_time(call):
    """Of up to five runs, and the answer."""
    seconds, answer = timed(call)
    return min([seconds, *(timed(call)[0] for _ in range(4 * (seconds < 0.2)))]), answer


def _peer_time(prepare, payoffs):
    def attempt():
        call = prepare(payoffs)
        signal.alarm(_LIMIT_S)
        seconds, mixes = _least_time(call)
        mixes = [np.maximum(mix, 0) / np.maximum(mix, 0).sum() for mix in mixes]
        signal.alarm(0)
        return (
            seconds if verify(NPlayerGame(payoffs), strategies=mixes).epsilon <= _EPSILON else None
        )

    seconds = in_a_fork(attempt, 6 * _LIMIT_S)
    return seconds if isinstance(seconds, float) else _LIMIT_S


def _our_time(payoffs):
    seconds, result = _least_time(lambda: solve(NPlayerGame(payoffs), deadline_s=60))
    return seconds if result.best.certified else 60


def _median_peer_time(prepare, arrays):
    times = []
    for payoffs in arrays:
        if times.count(_LIMIT_S) <= len(arrays) // 2:  # or the median is settled
            times.append(_peer_time(prepare, payoffs))
    return median(times + [_LIMIT_S] * (len(arrays) - len(times)))


def run(games):
    peers = {title: prepare for title, (package, prepare) in _PEERS.items() if find_spec(package)}
    if "QuantEcon" in peers:
        _quantecon(generators.covariant_crowd(2, 1).payoffs)()  # compiles it
    print_header("players × actions", "anynash", *peers)
    for players, size in _SIZES + _LARGEST:
        seeds = range(games.seed, games.seed + _SEEDS)
        arrays = [generators.covariant_crowd(size, seed, players=players).payoffs for seed in seeds]
        theirs = [
            _median_peer_time(one, arrays) for one in peers.values() if (players, size) in _SIZES
        ]
        shown = [duration(t) if t < _LIMIT_S else f"none in {_LIMIT_S} s" for t in theirs]
        print_row(f"{players} × {size}", duration(median(map(_our_time, arrays))), *shown)
    if CORPUS:
        _modelled(games.seed)


def _modelled(first_seed):
    print_header("kind", "proved in 5 s", "rational", "slowest")
    for kind in runpy.run_path(CORPUS / "crowds.py")["KINDS"]:
        seeds, sizes = range(first_seed, first_seed + _SEEDS), ((3, 6), (3, 20), (5, 5))
        arrays = (kind(*size, np.random.default_rng(seed)) for size in sizes for seed in seeds)
        results = [solve(NPlayerGame(payoffs), deadline_s=5) for payoffs in arrays]
        proved, rational = (
            sum(map(test, results))
            for test in (lambda r: r.best.certified, lambda r: r.best.radius == 0)
        )
        print_row(
            kind.__name__,
            f"{proved} of {len(results)}",
            rational,
            duration(max(one.elapsed_s for one in results)),
        )
