"""This checkout and, if asked for, an earlier commit, to be timed side by side."""

import os
import pickle
import subprocess
import sys
from contextlib import contextmanager

from benchmarks import trial
from tests.support.games import ROOT


@contextmanager
def versions(commit):
    """Each version's `trial`, by its name."""
    if commit is None:
        yield {"now": trial.trial}
        return
    folder = ROOT / "build" / commit
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", commit], check=True)
    # Both in processes of their own, since the state of the heap shows in a millisecond's work.
    with _trial_in(ROOT) as now, _trial_in(folder) as earlier:
        yield {"now": now, commit: earlier}


@contextmanager
def _trial_in(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = os.environ | {"PYTHONPATH": str(folder)}
    with subprocess.Popen(
        [sys.executable, "-P", trial.__file__], env=environment, **pipes
    ) as child:

        def run(a, b, **fields):
            pickle.dump((a, b, fields), child.stdin)
            child.stdin.flush()
            return pickle.load(child.stdout)

        if hasattr(os, "sched_setaffinity"):  # a shared machine's cores differ in speed
            os.sched_setaffinity(child.pid, {min(os.sched_getaffinity(0))})
        run([[0]], None)  # waits until its kernels are compiled
        yield run
        pickle.dump(None, child.stdin)
