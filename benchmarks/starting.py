"""The processor time of `anynash solve` on a 2×2 game, from the start of the process to its end."""

import resource
import subprocess
import sys
from statistics import median

from benchmarks.measuring import duration, print_header, print_row
from benchmarks.service import running_service
from tests.support.games import ROOT
from tests.support.processes import environment


def _processor_time(folder, *flags):
    command = [
        sys.executable,
        "-P",
        "-m",
        "app",
        "solve",
        ROOT / "examples/inspection.json",
        *flags,
    ]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(
        command, env=environment() | {"PYTHONPATH": str(folder)}, check=True, capture_output=True
    )
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])


def run(games):
    folders = [ROOT if name == "now" else ROOT / "build" / name for name in games.trials]
    print_header("median of 9", *games.trials)
    with running_service() as server:
        for name, flags in (("here", ()), ("with --url", ("--url", server.url))):
            times = [[_processor_time(folder, *flags) for folder in folders] for _ in range(9)]
            print_row(name, *(duration(median(column)) for column in zip(*times, strict=True)))
