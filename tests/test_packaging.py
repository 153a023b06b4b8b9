"""The wheel, unpacked beside a user's project that has modules of the same names as ours."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

import anynash
import solvers
from solvers import generators
from tests.support.games import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder)
    return folder


def run_in_project(folder, files, site, *arguments):
    for name in files:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("mine = True\n")
    # Without `site`, so that the editable install of this checkout cannot stand in for the wheel.
    libraries = [path for path in sys.path if path.endswith("site-packages")]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [folder, site, *libraries]))}
    command = [sys.executable, "-S", *arguments]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


def test_a_users_folders_import_beside_the_library(site, tmp_path):
    files = ["app/main.py", "app/settings.py", "tasks/email.py", "solvers/greedy.py"]
    script = (
        "import anynash, app.main, app.settings, tasks.email, solvers.greedy;"
        "print(anynash.Game([[1]]), app.main.mine, app.settings.mine, tasks.email.mine,"
        "solvers.greedy.mine)"
    )
    done = run_in_project(tmp_path, files, site, "-c", script)
    assert done.stdout == "<Game 1×1, zero-sum> True True True True\n", done.stderr


@pytest.mark.parametrize("files", [["app.py", "tasks.py"], ["app/__init__.py", "solvers.py"]])
def test_the_command_runs_beside_a_users_modules(site, tmp_path, files):
    done = run_in_project(tmp_path, files, site, "-m", "anynash", "generate", "sgc", "--size", "3")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads(generators.sgc(3).to_json())


def test_a_module_that_hides_the_library_is_named(site, tmp_path):
    done = run_in_project(tmp_path, ["solvers.py"], site, "-c", "from anynash import Game")
    assert f"{tmp_path / 'solvers.py'} hides the `solvers` package" in done.stderr


def test_both_imports_hold_the_same_objects():
    assert set(anynash.__all__) == {*solvers.__all__, "generators"}
    for ours, theirs in ((anynash, solvers), (anynash.generators, generators)):
        assert all(getattr(ours, name) is getattr(theirs, name) for name in theirs.__all__)
