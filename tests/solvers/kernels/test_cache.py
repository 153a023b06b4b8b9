"""Compiling into a cache, with real compilers. `numbers` is the unit that takes least time."""

import os
import pickle
import pty
import signal
import sys
import time
from itertools import product
from types import SimpleNamespace

import pytest

from solvers.kernels.compiling import cache as files
from solvers.kernels.compiling import folders, numba_private
from solvers.kernels.compiling.progress import Progress
from solvers.kernels.compiling.targets import portable_targets, usable_targets
from solvers.kernels.compiling.units import UNITS
from tests.support.caches import Cache, finished
from tests.support.processes import eventually

PRELUDE = """
from anynash import *
from solvers.kernels.compiling.units import LOADED, UNITS
large = generators.covariant(70, 1, -0.2)
"""
LARGE = PRELUDE + "print(solve(large, deadline_s=600).best.certified, 'numbers' in LOADED)"
SMALL = "from anynash import *; print(solve(generators.covariant(8, 1, -0.9)).best.certified)"
SOLVED, LINE = "True True", "Compiling anynash's kernels"


def test_numbas_private_names_still_work():
    """If this fails after an upgrade, mend numba_private.py. Until then, compiling is slow."""
    for name, unit in UNITS.items():
        content = files.read(name, usable_targets()[0])
        assert content, f"see the .failure file in {folders.writable()}"
        assert len(numba_private.load(pickle.loads(content), unit.entries())) == len(unit.calls)


def test_if_they_break_kernels_are_compiled_the_slow_way(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import sys; sys.modules['solvers.kernels.compiling.numba_private'] = None"
    )
    with Cache(tmp_path, without=["numbers"]) as cache:
        script = PRELUDE + (
            "from solvers.engine.preparation import prepare;"
            "prepare(frozenset(['numbers']), 10**6, lambda: None);"
            "print(verify(large, [1 / 70] * 70, [1 / 70] * 70).epsilon > 0, 'numbers' in LOADED)"
        )
        for unit in set(UNITS) - {"numbers"}:
            cache.path(unit).unlink()
        assert cache.run(script, PYTHONPATH=str(tmp_path))[0] == SOLVED
        assert "numba_private" in next(cache.folder.glob("*.failure")).read_text()


def test_small_games_never_wait_and_the_background_can_be_turned_off(tmp_path):
    script = """
from anynash import *
from solvers.kernels.compiling.units import LOADED
game = generators.covariant(20, 1, -0.5)
best = solve(game).best
print(verify(game, best.exact.x, best.exact.y).certified, analyse(game, deadline_s=600).complete)
print(all(result.best.certified for result in solve_many([game] * 3)), LOADED)
"""
    with Cache(tmp_path) as cache:
        assert cache.run(script) == ("True True\nTrue set()", "")
        assert [*cache.folder.iterdir()] == cache.compilers() == []


def test_the_background_is_one_low_process_that_holds_up_nobody(tmp_path):
    with Cache(tmp_path, background=True) as cache:
        hosts = [cache.start(SMALL) for _ in range(2)]
        assert [*map(finished, hosts)] == [("True", "")] * 2  # so they let go of their pipes
        (compiler,) = cache.compilers()
        eventually(lambda: compiler.nice() > 0)
        assert os.getpgid(compiler.pid) == compiler.pid


def test_a_running_program_takes_up_what_the_background_compiles(tmp_path):
    script = PRELUDE + "while 'numbers' not in LOADED: solve(generators.covariant(5, 1, -0.9))"
    with Cache(tmp_path, without=["numbers"], background=True) as cache:
        assert cache.run(script) == ("", "")


def test_two_processes_that_race_compile_once_and_only_what_they_need(tmp_path):
    with Cache(tmp_path, without=["numbers", "small_games", "walking"]) as cache:
        hosts, seen = [cache.start(LARGE) for _ in range(2)], set()
        while any(host.poll() is None for host in hosts):
            seen |= {one.stat().st_ino for one in [cache.path("numbers")] if one.exists()}
            time.sleep(0.01)
        outputs = [*map(finished, hosts)]
        assert [out for out, _ in outputs] == [SOLVED] * 2
        assert max(log.count(LINE) for _, log in outputs) == 1
        assert len(seen) == 1
        assert not (cache.path("small_games").exists() or cache.path("walking").exists())


def test_a_compiler_killed_half_way_is_replaced(tmp_path):
    with Cache(tmp_path, without=["numbers"]) as cache:
        host = cache.start(LARGE)
        (first,) = eventually(lambda: [c for c in cache.compilers() if c.ppid() != host.pid][:1])
        first.send_signal(signal.SIGKILL)
        cache.path("numbers").with_suffix(".0.partial").write_bytes(b"half")
        assert finished(host)[0] == SOLVED


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:99] + data[100:]])
def test_a_damaged_file_is_compiled_again(damage, tmp_path):
    with Cache(tmp_path, without=()) as cache:
        cache.path("numbers").write_bytes(damaged := damage(cache.path("numbers").read_bytes()))
        assert cache.run(LARGE)[0] == SOLVED
        assert cache.path("numbers").read_bytes() != damaged


def test_a_read_only_cache_is_used(tmp_path):
    # Root may write anywhere, until it gives up CAP_DAC_OVERRIDE.
    script = (
        "import ctypes, os, sys; os.geteuid() or ctypes.CDLL(None).prctl(24, 1, 0, 0, 0);"
        "os.execv(sys.executable, [sys.executable, '-c', os.environ['SCRIPT']])"
    )
    check = (
        "\nfrom solvers.kernels.compiling import cache, folders;"
        "used = {cache.find(name, UNITS[name].target)[0] for name in LOADED};"
        "print(used == {next(folders.searched())}, folders.writable())"
    )
    with Cache(tmp_path, without=()) as cache:
        cache.folder.chmod(0o555)
        out, log = cache.run(script, SCRIPT=LARGE + check)
        cache.folder.chmod(0o755)
    assert (out.split()[:3], log) == (["True"] * 3, "")
    assert str(tmp_path) not in out


def test_a_portable_cache_gives_each_processor_its_widest_vectors(tmp_path):
    script = PRELUDE + (
        "assert UNITS['numbers'].load();"
        "print(verify(large, [1 / 70] * 70, [1 / 70] * 70).epsilon, UNITS['numbers'].target.name)"
    )
    with Cache(tmp_path) as cache:
        others = product(set(UNITS) - {"numbers"}, portable_targets())
        stand_ins = [cache.folder / files.file_name(*pair) for pair in others]
        for path in stand_ins:
            files.write(path, b"")
        cache.run("from app import cli; cli.cli(['compile', '--portable'])")
        for path in stand_ins:
            path.unlink()
        epsilon, chosen = cache.run(script)[0].split()
        assert chosen == usable_targets()[1].name
        for setting in ({"NUMBA_CPU_NAME": "generic"}, {"NUMBA_ENABLE_AVX": "0"}):
            assert cache.run(script, **setting) == (f"{epsilon} generic", "")


def test_the_wait_is_off_the_clock_and_can_be_cancelled(tmp_path):
    script = (
        PRELUDE
        + """
import itertools, sys, time
looks = itertools.count()
print(solve(large, cancelled=lambda: next(looks) > 5).status, flush=True)
def look():
    if next(looks) == 10:
        time.sleep(0.5), print(flush=True), sys.stdin.readline()
started, result = time.perf_counter(), solve_many([large], deadline_s=600, cancelled=look)[0]
print(result.best.certified, result.elapsed_s < time.perf_counter() - started - 0.5)
"""
    )
    with Cache(tmp_path, without=["numbers"]) as cache, cache.lock("numbers"):
        host = cache.start(script, stdin=-1)
        assert [host.stdout.readline(), host.stdout.readline()] == ["cancelled\n", "\n"]
        cache.add("numbers")
        assert finished(host)[0] == SOLVED


def test_stale_files_are_removed(tmp_path):
    with Cache(tmp_path, without=["numbers"]) as cache:
        unused, recent = cache.folder / "numbers.0.0", cache.folder / "numbers.0.1"
        former, others = tmp_path / f"kernels-{'0' * 16}", tmp_path / "another project"
        unused.touch(), recent.touch(), former.mkdir(), others.mkdir()
        for path in (unused, former, others):
            os.utime(path, (0, 0))
        cache.run("from app import cli; cli.cli(['compile'])")
        assert [p.exists() for p in (unused, former, recent, others)] == [False, False, True, True]
        assert cache.path("numbers").exists()


def test_a_terminal_gets_a_bar(tmp_path):
    ours, theirs = pty.openpty()
    with Cache(tmp_path, without=["numbers"]) as cache, cache.lock("numbers"):
        host, shown = cache.start(LARGE, {"TERM": "xterm"}, stderr=theirs), b""
        while b"0/1" not in shown:
            shown += os.read(ours, 4096)
        cache.add("numbers")
        assert finished(host)[0] == SOLVED
    os.close(ours), os.close(theirs)
    assert LINE.encode() in shown


def test_a_notebook_gets_a_bar(monkeypatch):
    shown = []
    views = SimpleNamespace(HTML=str, display=lambda *_, **__: SimpleNamespace(update=shown.append))
    shell = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", shell)
    monkeypatch.setitem(sys.modules, "IPython.display", views)
    progress = Progress(3)
    progress.show(1), progress.show(1), progress.close()
    assert (len(shown), 'value="1" max="3"' in shown[0], shown[1]) == (2, True, "")
