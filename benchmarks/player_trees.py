"""Trees of three or more players, from the tree in memory."""

from functools import partial
from statistics import median

from benchmarks.measuring import duration, print_header, print_row, timed
from solvers import solve
from tests.support.n_player_trees import SIGNALLING, auction, kuhn_poker, signalling
from tests.support.refinements import check_sequential
from tests.support.trees import planted

_RUNS, _EACH, _LIMIT_S = 3, 50, 3
_SIZES = (2, 2, 2), (3, 3, 2), (3, 3, 3), (4, 4, 3)  # types, messages and actions
_TREES = {
    "first price, 3 bidders, 6 values": partial(auction, 3, 6, 1),
    "second price, 3 bidders, 6 values": partial(auction, 3, 6, 2),
    "first price, 4 bidders, 4 values": partial(auction, 4, 4, 1),
    "second price, 4 bidders, 4 values": partial(auction, 4, 4, 2),
    "Kuhn poker, 3 players": kuhn_poker,
}


def _median_time(document, refine):
    """Each run has a new tree, since a tree keeps what it has worked out."""
    options = {"refine": refine}
    runs = [timed(partial(solve, planted(document), options=options)) for _ in range(_RUNS)]
    result = runs[0][1]
    claim = "sequential" if result.sequential else "proved" if result.best.certified else "unproved"
    return f"{duration(median(seconds for seconds, _ in runs))}, {claim}"


def _signalling(kind, first_seed):
    times, proved, sequential = [], 0, 0
    for number in range(_EACH * len(_SIZES)):
        document = signalling(first_seed + number, kind, *_SIZES[number % len(_SIZES)])
        seconds, result = timed(partial(solve, planted(document), deadline_s=_LIMIT_S))
        times.append(seconds)
        proved += result.best.certified
        if result.sequential:
            sequential += bool(check_sequential(document, result.best.to_dict()))
    return len(times), proved, sequential, duration(median(times)), duration(max(times))


def run(games):
    print_header("tree", "nodes", "refine: never", "by default")
    for title, build in _TREES.items():
        document = build()
        times = (_median_time(document, refine) for refine in ("never", "try"))
        print_row(title, planted(document).size, *times)
    print_header("signalling", "trees", "proved", f"sequential in {_LIMIT_S} s", "median", "worst")
    for kind in SIGNALLING:
        print_row(kind, *_signalling(kind, 1000 * (1 + games.seed)))
