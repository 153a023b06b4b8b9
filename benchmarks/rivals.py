"""`auto`'s median ε over time, beside each of the paper's algorithms."""

from statistics import median

from benchmarks.measuring import epsilon_at, print_header, print_row, small, traced

_RIVALS = ["lh", "rrlh", "lemke", "rrl", "ip-lh", "ls-v", "pns", "mip-nash", "ls-pns"]
_TIMES_S = (0.1, 1, 10)


def _medians(games, algorithm, times):
    traces = [traced(game, algorithm, deadline_s=max(times))[1] for game in games]
    return [median(epsilon_at(points, at) for points in traces) for at in times]


def run(games):
    for size in (100, 200):
        hard = games.hard(size).values()
        ours = _medians(hard, "auto", _TIMES_S)
        print_header(f"hard {size}, median ε", *(f"{at} s" for at in _TIMES_S))
        print_row("auto", *map(small, ours))
        # Nothing is below zero, so rivals need run only while auto's median is above it.
        contested = _TIMES_S[: max(1, sum(map(bool, ours)))]
        for rival in _RIVALS:
            theirs = _medians(hard, rival, contested)
            print_row(rival, *map(small, theirs), *["–"] * (len(_TIMES_S) - len(theirs)))
