"""The measurement behind `auto`'s choice of members: each search alone, in floats."""

from statistics import geometric_mean

from benchmarks.measuring import duration, print_header, print_row
from solvers import generators, solve

_SEEDS, _LIMIT_S = 4, 1
_SEARCHES = ("rrlh", "lh", "anneal", "split", "auto")


def run(games):
    print_header(f"150 actions: geometric mean time (solved of {_SEEDS})", *_SEARCHES)
    for r in (-0.95, -0.8, -0.6, -0.4, -0.25, 0):
        cells, members = [], [generators.covariant(150, seed, r) for seed in games.seeds(_SEEDS)]
        for name in _SEARCHES:
            results = [solve(g, name, arithmetic="float", deadline_s=_LIMIT_S) for g in members]
            solved = sum(result.stop_reason == "equilibrium" for result in results)
            cells.append(f"{duration(geometric_mean(r.elapsed_s for r in results))} ({solved})")
        print_row(f"r = {r}", *cells)
