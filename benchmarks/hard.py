"""Hard covariant games, certificate included."""

from statistics import median

from benchmarks import quantecon_peer
from benchmarks.measuring import duration, print_header, print_row, time_or_none
from solvers import solve

_PEER_LIMIT_S = 30


def _report(name, solver, times, solved):
    print_row(
        name,
        solver,
        f"{solved}/{len(times)}",
        *map(duration, (sum(times), median(times), max(times))),
    )


def run(games):
    sets = {
        "any r, 150": games.any_correlation(),
        "hard 150": games.hard(150),
        "hard 200": games.hard(200),
    }
    print_header("games", "solver", "solved", "total", "median", "slowest")
    for name, members in sets.items():
        results = [solve(game, deadline_s=60) for game in members.values()]
        certified = sum(result.best.certified for result in results)
        _report(name, "`auto`", [result.elapsed_s for result in results], certified)
    times = [
        time_or_none(quantecon_peer.prepared(g), _PEER_LIMIT_S) for g in sets["hard 150"].values()
    ]
    _report("hard 150", "QuantEcon", [t or _PEER_LIMIT_S for t in times], sum(map(bool, times)))
