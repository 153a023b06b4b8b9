"""`auto` on every class, so that none pays for the portfolio."""

from functools import partial

from benchmarks import quantecon_peer
from benchmarks.measuring import duration, median_time, print_header, print_row, time_or_none
from solvers import solve

_PEER_LIMIT_S = 5


def _peer_time(game):
    call = quantecon_peer.prepared(game)
    return median_time(call, 5) if time_or_none(call, _PEER_LIMIT_S) else _PEER_LIMIT_S


def run(games):
    print_header("class, mean time", "QuantEcon", "`auto` in floats", "times faster", "certified")
    for name, members in games.classes().items():
        peer = sum(map(_peer_time, members)) / len(members)
        floats, proved = (
            sum(median_time(partial(solve, g, arithmetic=mode), 5) for g in members) / len(members)
            for mode in ("float", "auto")
        )
        assert all(solve(game).best.certified for game in members)
        print_row(name, duration(peer), duration(floats), f"{peer / floats:.1f}", duration(proved))

    calls = [partial(solve, games.hard_to_solve(size)) for size in range(2, 19, 2)]
    print_header("hard-to-solve, 2 to 18 actions", "certified", "slowest")
    certified = sum(call().best.certified for call in calls)
    print_row("`auto`", f"{certified}/9", duration(max(median_time(call, 5) for call in calls)))
