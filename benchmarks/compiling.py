"""The first answers of a new installation, each from an empty cache."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import psutil

from benchmarks.measuring import duration, print_header, print_row
from tests.support.games import ROOT, SMALL
from tests.support.processes import Server, alive, environment

_SOLVE = """
import anynash
game = anynash.generators.covariant({}, {}, -0.7)
assert anynash.solve(game, deadline_s=600).best.certified
"""
_COMPILE = "from app import cli; cli.cli(['compile'])"


def _compilers(cache):
    everyone = psutil.process_iter(["cmdline"])
    return [one for one in everyone if cache in " ".join(one.info["cmdline"] or ()) and alive(one)]


@contextlib.contextmanager
def _empty_cache(folder):
    with tempfile.TemporaryDirectory() as cache:
        yield {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(folder)}
        for compiler in _compilers(cache):
            compiler.kill()


def _program(folder, script):
    """Wall time, and processor time with that of its compilers."""
    with _empty_cache(folder) as settings:
        started, spent = time.perf_counter(), {}
        command, quiet = [sys.executable, "-P", "-c", script], subprocess.DEVNULL
        host = psutil.Popen(command, env=environment() | settings, stdout=quiet, stderr=quiet)
        while alive(host):
            for process in (host, *_compilers(settings["NUMBA_CACHE_DIR"])):
                with contextlib.suppress(psutil.NoSuchProcess):
                    spent[process.pid] = sum(process.cpu_times()[:2])
            time.sleep(0.1)
        assert host.wait() == 0
        return time.perf_counter() - started, sum(spent.values())


def _service():
    with _empty_cache(ROOT) as settings, tempfile.TemporaryDirectory() as home:
        started = time.perf_counter()
        with mock.patch.dict(os.environ, settings), Server(Path(home) / "log", workers=2) as server:
            assert server.solve(SMALL)["best"]["certified"]
            return time.perf_counter() - started


def run(games):
    folders = {name: ROOT if name == "now" else ROOT / "build" / name for name in games.trials}
    scripts = {
        "a certified 8×8 game": _SOLVE.format(8, games.seed),
        "a certified hard 300×300 game": _SOLVE.format(300, games.seed),
        "all kernels": _COMPILE,
    }
    print_header("from an empty cache", "version", "wall time", "processor time")
    for task, script in scripts.items():
        # An earlier release compiles all its kernels for any game, so one row says it all.
        for name, folder in folders.items() if "300" in task else [("now", ROOT)]:
            print_row(task, name, *map(duration, _program(folder, script)))
    print_row("`anynash serve` to a certified small job", "now", duration(_service()), "")
