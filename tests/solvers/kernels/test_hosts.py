"""The cache on other people's machines: NFS, full disks, other users, Numba's settings, forks."""

import os
import shutil
import subprocess
import sys
import tomllib

import numba
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from solvers.kernels.compiling import cache as files
from solvers.kernels.compiling import folders
from solvers.kernels.compiling.targets import usable_targets
from solvers.kernels.compiling.units import UNITS
from tests.support.caches import Cache
from tests.support.effort import IS_LONG
from tests.support.games import ROOT

NFS = """
import fcntl, os
def flock(file, how, flock=fcntl.flock):
    if how & fcntl.LOCK_EX and fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(9, "Bad file descriptor")
    flock(file, how)
fcntl.flock = flock
"""
AS_A_USER = """
import ctypes, os, sys
if not os.geteuid():  # root may open anything, until it gives up two capabilities
    assert not any(ctypes.CDLL(None).prctl(24, number, 0, 0, 0) for number in (1, 2))
os.execv(sys.executable, [sys.executable, "-c", os.environ["SCRIPT"]])
"""
PREPARE = """
from solvers.kernels.compiling.units import LOADED, UNITS
from solvers.engine.preparation import prepare
def ready(): prepare(frozenset(["numbers"]), 10**6, lambda: None); return "numbers" in LOADED
"""


def only(*places):
    return (
        "from pathlib import Path; from solvers.kernels.compiling import folders\n"
        f"folders._candidates = lambda: map(Path, {[*map(str, places)]})\n"
    )


@pytest.fixture
def two(tmp_path, monkeypatch):
    """This process's only folders."""
    places = [tmp_path / "first", tmp_path / "second"]
    monkeypatch.setattr(folders, "_candidates", lambda: iter(places))
    return places


def test_nfs_and_numbas_settings_change_nothing_that_is_cached(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(NFS)
    (tmp_path / ".numba_config.yaml").write_text("boundscheck: 1\ndebuginfo: 1\n")
    script = f"import os; os.chdir({str(tmp_path)!r}); os.umask(0o077)" + PREPARE
    script += "print(ready())"
    settings = {"NUMBA_OPT": "0", "NUMBA_LOOP_VECTORIZE": "0"}
    with Cache(tmp_path, without=["numbers"]) as cache:
        cache.folder.chmod(0o775)
        out, log = cache.run(script, PYTHONPATH=f"{tmp_path}:{ROOT}", **settings)
    assert (out, "cannot" in log) == ("True", False)
    # Names inside it are numbered by what was compiled before. Any of the settings adds kilobytes.
    plain = files.read("numbers", usable_targets()[0])
    assert cache.path("numbers").stat().st_size == pytest.approx(len(plain), rel=0.02)
    assert cache.path("numbers").stat().st_mode & 0o777 == 0o644
    assert (cache.folder / "numbers.lock").stat().st_mode & 0o777 == 0o664


def test_numbas_own_cache_is_neither_tainted_nor_needed(tmp_path):
    (tmp_path / "double.py").write_text("def double(x):\n    return 2 * x\n")
    script = f"""
import glob, numba, os, resource, sys
sys.path.append({str(tmp_path)!r})
from double import double
from solvers.kernels.compiling.dispatchers import Entry, compiled_by_numba_alone
def attempt():
    result = compiled_by_numba_alone(Entry(double, (numba.int64,), False))(21)
    print(result, len(glob.glob({str(tmp_path)!r} + "/**/*.nbc", recursive=True)))
os.environ["NUMBA_OPT"] = "0"; attempt(); del os.environ["NUMBA_OPT"]
limits = resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1])); attempt()
resource.setrlimit(resource.RLIMIT_FSIZE, limits); attempt()
"""
    with Cache(tmp_path) as cache:
        assert cache.run(script)[0].splitlines() == ["42 0", "42 0", "42 1"]


def test_a_folder_without_locks_is_passed_over_and_named_once(two, monkeypatch, caplog):
    def flock(file, how, flock=folders.fcntl.flock):
        if str(two[0]) in os.readlink(f"/proc/self/fd/{file.fileno()}"):
            raise OSError(37, "No locks available")
        flock(file, how)

    monkeypatch.setattr(folders.fcntl, "flock", flock)
    assert [folders.writable(), folders.writable()] == [two[1]] * 2
    (line,) = caplog.messages
    assert all(str(part) in line for part in (*two, "cannot be locked"))


def test_a_folder_that_goes_bad_is_left(two):
    assert folders.writable() == two[0]
    (two[0] / "numbers.lock").mkdir()
    folder, lock = folders.lock("numbers")
    lock.close()
    assert (folder, [*folders.searched()]) == (two[1], two)


def test_another_users_private_files_are_passed_over(tmp_path):
    closed, unreadable, locked, read_only, own = places = [tmp_path / name for name in "abcde"]
    for place in places[:-1]:
        place.mkdir()
    (unreadable / "numbers.0.0").touch(0o200), (locked / "core-0.lock").touch(0o444)
    closed.chmod(0), read_only.chmod(0o555)
    script = only(*places) + "folders.writable(); print(folders.writable())"
    with Cache(tmp_path) as cache:
        out, log = cache.run(AS_A_USER, SCRIPT=script)
    closed.chmod(0o700)
    assert out == str(own)
    assert [log.count(f"in {place} (") for place in places] == [1, 1, 1, 0, 0]
    assert log.count("Permission denied") == 3


def test_a_disk_that_fills_is_left_for_the_next(tmp_path):
    small, mount = tmp_path / "small", 'mount -t tmpfs -o size=2m none "$0" && exec "$@"'
    small.mkdir()
    apart = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, small]
    if not shutil.which("unshare") or subprocess.run([*apart, "true"]).returncode:
        pytest.skip("a small file system cannot be mounted")
    with Cache(tmp_path, without=()) as cache:
        script = only(small, cache.folder) + PREPARE
        script += f"print(folders.writable()); open('{small}/big', 'wb').write(bytes(2**21))\n"
        script += "print(ready(), folders.writable())"
        done = subprocess.run([*apart, sys.executable, "-c", script], capture_output=True, cwd=ROOT)
    assert done.stdout.decode().split() == [str(small), "True", str(cache.folder)], done.stderr
    assert done.stderr.count(b"No space left on device") == 1


def test_the_room_asked_for_holds_any_unit():
    assert max(len(files.read(unit, usable_targets()[0])) for unit in UNITS) < folders.ROOM_BYTES


def test_with_no_room_anywhere_games_are_solved_and_it_is_said_once(tmp_path):
    script = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))\n"
    script += only(tmp_path / "anynash-kernels") + PREPARE
    script += f"""
from anynash import *
from app.cli.compile import StartupError, compile_kernels
print(solve(generators.covariant(8, 1, -0.9)).best.certified, {"ready()" if IS_LONG else True})
try: compile_kernels()
except StartupError as error: print(error)
"""
    with Cache(tmp_path, background=True) as cache:
        out, log = cache.run(script)
        assert cache.compilers() == []
    assert out.startswith("True True\ncannot compile: no folder can hold the cache")
    (line,) = log.splitlines()
    assert all(f"{cache.folder}: File too large" in text for text in (line, out))


def test_numba_is_capped_at_the_series_that_is_tested():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (allowed,) = [one.specifier for one in map(Requirement, needs) if one.name == "numba"]
    tested = Version(numba.__version__)
    assert tested in allowed
    assert f"{tested.major}.{tested.minor + 1}" not in allowed


def test_a_child_forked_during_the_first_solve_can_solve(tmp_path):
    script = """
import faulthandler, os, threading, time
from anynash import generators, solve
from solvers.kernels.compiling import numba_private
game, is_loading = generators.covariant(8, 1, -0.9), threading.Event()
def dawdling(*arguments, get=numba_private._get_executable):  # under our lock and Numba's
    if not is_loading.is_set():
        is_loading.set(), time.sleep(0.1)
    return get(*arguments)
numba_private._get_executable = dawdling
threading.Thread(target=solve, args=[game]).start()
assert is_loading.wait(120)
if not (child := os.fork()):
    faulthandler.dump_traceback_later(60, exit=True)
    os._exit(not solve(game, deadline_s=60).best.certified)
print(os.waitpid(child, 0)[1])
"""
    with Cache(tmp_path, without=()) as cache:
        assert cache.run(script) == ("0", "")


def test_a_child_forked_during_any_first_import_can_do_the_same(tmp_path):
    script = """
import faulthandler, os, queue, sys, threading, time
import anynash
moments, parent = queue.Queue(), os.getpid()
awaited = {"/numba/", "/flint/", "/formats/pasted/text"}
def dawdle(event, details):
    if event == "exec" and os.getpid() == parent:
        for place in [place for place in awaited if place in details[0].co_filename]:
            awaited.remove(place), moments.put(place), time.sleep(0.1)
def work():
    anynash.solve(anynash.Game([[2, -1], [-1, 1]]), deadline_s=60)
    sys.modules["solvers.linalg.linear"].solve_integers([[2, 1], [1, 3]], [1, 1])
    anynash.parse("1,2\\n3,4")
sys.addaudithook(dawdle)
threading.Thread(target=lambda: (work(), moments.put(None))).start()
children = []
for _ in iter(moments.get, None):
    if not (child := os.fork()):
        faulthandler.dump_traceback_later(60, exit=True)
        work(), os._exit(0)
    children.append(child)
print([os.waitpid(child, 0)[1] for child in children])
"""
    with Cache(tmp_path, without=()) as cache:
        assert cache.run(script) == ("[0, 0, 0]", "")
