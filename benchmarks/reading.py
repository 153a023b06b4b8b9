"""How often a table needs a question, and how fast a large one is read."""

import io
from collections import Counter

import numpy as np

from benchmarks.measuring import duration, print_header, print_row
from tests.solvers.formats.test_any_table import outcomes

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


def run(games):
    counts = Counter(outcome for outcome, _, _ in outcomes(games.seed))
    print_header("tables in every style", *_KINDS)
    print_row(counts.total(), *(counts[kind] for kind in _KINDS))
    print_header("2000×2000 CSV", *games.trials)
    for name, data in _large_files(games.seed):
        print_row(name, *(duration(trial(data, None)["s"]) for trial in games.trials.values()))
