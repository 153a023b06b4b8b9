"""Easy games and the cost of one pivot."""

from functools import partial

from benchmarks import quantecon_peer
from benchmarks.measuring import duration, median_time, print_header, print_row, timed
from solvers import solve

_PIVOTS = 50_000


def run(games):
    easy = games.easy().values()
    peer = sum(median_time(quantecon_peer.prepared(game)) for game in easy)
    print_header(f"{len(easy)} games", "total", "times faster")
    print_row("QuantEcon", duration(peer), 1)
    for algorithm in ("rrlh", "auto"):
        for arithmetic, name in (("float", "in floats"), ("auto", "with the certificate")):
            calls = [partial(solve, game, algorithm, arithmetic=arithmetic) for game in easy]
            assert all(call().stop_reason == "equilibrium" for call in calls)
            ours = sum(map(median_time, calls))
            print_row(f"`{algorithm}` {name}", duration(ours), f"{peer / ours:.1f}")

    ours = theirs = pivots = peer_pivots = 0
    for game in games.hard(150).values():
        seconds, result = timed(partial(solve, game, "lh", arithmetic="float", max_steps=_PIVOTS))
        ours, pivots = ours + seconds, pivots + result.steps
        seconds, result = timed(quantecon_peer.prepared(game, capping=None, max_iter=_PIVOTS))
        theirs, peer_pivots = theirs + seconds, peer_pivots + result.num_iter
    ours, theirs = ours / pivots, theirs / peer_pivots
    print_header("one pivot, hard 150×150", "QuantEcon", "times faster")
    print_row(duration(ours), duration(theirs), f"{theirs / ours:.1f}")
