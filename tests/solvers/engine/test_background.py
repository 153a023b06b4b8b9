"""Searches that run on a thread or in a process of their own, as guests of the caller's."""

import os
import subprocess
import sys
import threading

import highspy
import pytest

from solvers import solve
from solvers.engine.background.search import BackgroundSearch
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support.games import ROOT, build, covariant, suited

ERRANDS = ["lp", "ls-v", "mip-nash", "logit", "correlated", "stackelberg", "max-entropy", "ratings"]
TIED = {
    "A": [[1, 0, 0, 2], [0, 1, 1, 2], [0, 1, 1, 0]],
    "B": [[0, 2, 2, 1], [3, 0, 0, 1], [3, 0, 0, 1]],
}


def run_python(*arguments):
    environment = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    subprocess.run([sys.executable, *arguments], cwd=ROOT, env=environment, check=True, timeout=900)


def answer(algorithm):
    job = solve(build(suited(algorithm, TIED)), algorithm, deadline_s=600).to_dict()
    return job | {"elapsed_s": None}


def test_every_algorithm_runs_on_threads_beside_one_that_multiplies_matrices():
    run_python("-m", "tests.support.host")


@pytest.mark.parametrize("algorithm", ERRANDS)
def test_a_small_game_needs_no_process_and_a_process_gives_the_same_answer(algorithm, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(a) or start(*a, **k))
    on_thread = answer(algorithm)
    assert not started
    monkeypatch.setattr(BackgroundSearch, "fits_a_thread", lambda _: False)
    assert (answer(algorithm), len(started)) == (on_thread, 1)


@pytest.mark.parametrize("executable", ["", "/nonexistent", "/bin/true"])
def test_with_no_python_to_start_a_thread_does_the_work(executable, monkeypatch):
    on_thread = answer("stackelberg")
    monkeypatch.setattr(BackgroundSearch, "fits_a_thread", lambda _: False)
    monkeypatch.setattr(sys, "executable", executable)
    assert answer("stackelberg") == on_thread


def paused_run(algorithm):
    run = Run(build(covariant(28, seed=1)), Request(algorithm=algorithm, deadline_s=600))
    run.work(0)
    return run


def test_a_paused_search_holds_up_no_other_and_ends_when_closed():
    before = set(threading.enumerate())
    paused = [paused_run(algorithm) for algorithm in ("mip-nash", "correlated", "ls-v")]
    assert answer("correlated")["correlated"]["optimal"]
    for run in paused:
        run.close()
    for thread in set(threading.enumerate()) - before:
        thread.join(600)
        assert not thread.is_alive()


def test_the_host_can_exit_with_a_search_under_way():
    run_python(
        "-c", "from tests.solvers.engine.test_background import *; run = paused_run('mip-nash')"
    )


def test_the_hosts_own_highs_keeps_its_threads():
    def host():
        for _ in range(2):
            model = highspy.Highs()
            model.setOptionValue("output_flag", False)
            model.setOptionValue("threads", 2)
            model.addVar(0, 1)
            outcomes.append((model.run(), answer("lp")["stop_reason"]))

    outcomes, thread = [], threading.Thread(target=host)
    thread.start()
    thread.join()
    assert outcomes == [(highspy.HighsStatus.kOk, "equilibrium")] * 2
