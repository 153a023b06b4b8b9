"""Kernel caches of a test's own, and programs that run on them."""

import subprocess
import sys

import psutil

from solvers.kernels.compiling import cache, folders
from solvers.kernels.compiling.targets import usable_targets
from solvers.kernels.compiling.units import UNITS
from tests.support.games import ROOT
from tests.support.processes import alive, environment


class Cache:
    """It starts with every unit but some. Leaving it kills the compilers started on it."""

    def __init__(self, parent, without=UNITS, background=False):
        self.folder = parent / "anynash-kernels"
        self.folder.mkdir(parents=True)
        self.settings = {
            "NUMBA_CACHE_DIR": str(parent),
            "ANYNASH_BACKGROUND_COMPILE": f"{background:d}",
        }
        for unit in set(UNITS) - set(without):
            self.add(unit)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.compilers():
            process.kill()

    def path(self, unit):
        return self.folder / cache.file_name(unit, usable_targets()[0])

    def add(self, unit):
        cache.write(self.path(unit), cache.read(unit, usable_targets()[0]))

    def lock(self, unit):
        """As a compiler does that is at work on it."""
        return folders.try_lock(self.folder, unit)

    def compilers(self):
        everyone = psutil.process_iter(["cmdline"])
        found = [one for one in everyone if str(self.folder) in (one.info["cmdline"] or ())]
        return [one for one in found if alive(one)]

    def start(self, script, settings=(), **streams):
        return subprocess.Popen(
            [sys.executable, "-c", script],
            cwd=ROOT,
            env=environment() | self.settings | dict(settings),
            text=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )

    def run(self, script, **settings):
        """What it printed, and what it logged."""
        return finished(self.start(script, settings))


def finished(process):
    out, errors = process.communicate(timeout=900)
    assert process.returncode == 0, errors
    return out.strip(), errors
