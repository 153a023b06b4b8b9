"""The slower peers, each cut off after a few seconds."""

from functools import partial
from importlib.util import find_spec

from benchmarks.measuring import (
    duration,
    median_time,
    outcome,
    print_header,
    print_row,
    time_or_none,
)
from solvers import solve

_LIMIT_S = 8


def _nashpy(game):
    import nashpy

    return partial(nashpy.Game(game.A, game.B).lemke_howson, 0)


def _gambit(game, rational):
    import pygambit

    peer = getattr(pygambit, "StrategicGame", pygambit.Game).from_arrays(game.A, game.B)
    return partial(pygambit.nash.lcp_solve, peer, rational=rational, stop_after=1)


_PEERS = [
    ("nashpy", "Nashpy `lemke_howson`", _nashpy),
    ("pygambit", "Gambit `lcp_solve`, floats", partial(_gambit, rational=False)),
    ("pygambit", "Gambit `lcp_solve`, rational", partial(_gambit, rational=True)),
]


def run(games):
    chosen = [game for name, game in games.easy().items() if name.startswith("RandomGame")][:3]
    print_header("150×150 RandomGame", "game 1", "game 2", "game 3")
    print_row("anynash, certified", *(duration(median_time(partial(solve, g))) for g in chosen))
    for package, name, prepare in _PEERS:
        if find_spec(package) is None:
            print_row(name, *["not installed"] * 3)
            continue
        times = [time_or_none(prepare(game), _LIMIT_S) for game in chosen]
        print_row(name, *(outcome(t, _LIMIT_S) for t in times))
