"""Large trees, each read from a file and solved for 15 s in a new process."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import duration, print_header, print_row, small
from tests.support.trees import bayesian_tree, planted

_DEADLINE_S = 15
_PROGRAM = f"""
import json, re, sys, time
import anynash
anynash.solve(anynash.generators.kuhn_poker())
started, seen = time.perf_counter(), []
tree = anynash.read(sys.argv[1])
read = time.perf_counter()
note = lambda _: seen.append(time.perf_counter())
result = anynash.solve(tree, deadline_s={_DEADLINE_S}, on_progress=note)
late = time.perf_counter() - read - {_DEADLINE_S}
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024
print(json.dumps([tree.size, read - started, seen[0] - started, late, result.best.epsilon, peak]))
"""


def run(games):
    print_header("file", "nodes", "read", "first ε", "end less deadline", "ε", "peak memory")
    for title, shape in {
        "private types": lambda k: (round(20 * k**0.5), 2, 7),
        "all seen": lambda k: (1, round(18 * k**0.25), 4),
    }.items():
        for times in (1, 10):
            tree = planted(bayesian_tree(games.seed, *shape(times), digits=6))
            for kind, write in ((".efg", tree.to_efg), ("JSON", tree.to_json)):
                with tempfile.TemporaryDirectory() as folder:
                    (path := Path(folder) / "tree").write_text(write())
                    printed = subprocess.check_output([sys.executable, "-c", _PROGRAM, path])
                nodes, read, first, late, epsilon, peak = json.loads(printed)
                figures = (
                    duration(read),
                    duration(first),
                    f"{late:+.2f} s",
                    small(epsilon),
                    f"{peak} MB",
                )
                print_row(f"{title}, {kind}", f"{nodes:,}", *figures)
