"""How often a table or a log needs a question, and how fast a large one is read."""

import io
import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd

from benchmarks.measuring import duration, median_time, print_header, print_row
from solvers import Game
from tests.solvers.formats.test_any_table import outcomes
from tests.support import logs

_KINDS = ("read", "asked", "refused", "misread")


def _large_files(seed):
    rng = np.random.default_rng(seed)
    for name, form, matrix in (
        ("six decimals", "%.6f", rng.normal(size=(2000, 2000))),
        ("integers", "%d", rng.integers(0, 100, (2000, 2000))),
    ):
        np.savetxt(file := io.BytesIO(), matrix, form, ",")
        yield name, file.getvalue()
    lines = file.getvalue().splitlines()
    heading = b"".join(b",s%d" % at for at in range(len(lines)))
    yield "labelled", b"\n".join([heading, *(b"s%d,%s" % line for line in enumerate(lines))])


def _long_logs(seed, lines=10**6):
    """Each with the same reading by pandas."""
    rng, names = np.random.default_rng(seed), np.array([f"model-{at}" for at in range(60)])
    first = rng.integers(0, 60, lines)
    sides = {"a": names[first], "b": names[(first + rng.integers(1, 60, lines)) % 60]}
    ids = {"id": np.arange(lines), "time": rng.integers(10**9, 2 * 10**9, lines)}
    winners = {"winner": rng.choice(["a", "b", "tie"], lines)}

    def shares(frame):
        frame["share"] = frame["winner"].map({"a": 1, "b": 0, "tie": 0.5})
        return frame.pivot_table("share", "a", "b")

    yield "a side that won", sides | winners, shares
    yield "with an id and a time", ids | sides | winners, shares
    scores = {"seed": np.arange(lines) % 1000, "score": rng.random(lines).round(6)}
    scores["b"] = np.char.add("task-", rng.integers(0, 40, lines).astype(str))
    yield "scores to average", sides | scores, lambda frame: frame.pivot_table("score", "a", "b")


def _time_long_logs(seed):
    print_header("a million lines", "size", "anynash", "pandas", "peak memory beyond the file")
    for name, columns, pivot in _long_logs(seed):
        data = pd.DataFrame(columns).to_csv(index=False).encode()
        ours = median_time(lambda: Game.parse(data), 3)  # noqa: B023
        theirs = median_time(lambda: pivot(pd.read_csv(io.BytesIO(data))), 3)  # noqa: B023
        tracemalloc.start()
        Game.parse(data)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print_row(
            name, f"{len(data) >> 20} MB", duration(ours), duration(theirs), f"{peak >> 20} MB"
        )


def run(games):
    counts = Counter(outcome for outcome, _, _ in outcomes(games.seed))
    print_header("tables in every style", *_KINDS)
    print_row(counts.total(), *(counts[kind] for kind in _KINDS))
    counts = Counter(logs.outcome(10**6 * games.seed + at)[0] for at in range(4000))
    print_header("logs in every style", *_KINDS)
    print_row(counts.total(), *(counts[kind] for kind in _KINDS))
    _time_long_logs(games.seed)
    print_header("2000×2000 CSV", *games.trials)
    for name, data in _large_files(games.seed):
        print_row(name, *(duration(trial(data, None)["s"]) for trial in games.trials.values()))
