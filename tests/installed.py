"""Install the committed project outside the checkout, as a user would, and solve games with it.

Run with `make check-install`. It takes minutes, so it is not among the tests.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from solvers import NPlayerGame
from tests.support import oracle
from tests.support.games import CORPUS, ROOT, SMALL, corpus_files, true_matrices
from tests.support.n_player import IRRATIONAL, check_n_player
from tests.support.processes import Server, eventually
from tests.support.trees import ENTRY, check_tree

RELEASES = ["519ca1e", "175899c", "b74a1d4"]


class Released(Server):
    patience_s = 1200  # it compiles all its kernels before it serves


def pip(python, *arguments):
    subprocess.run([python, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


def new_environment(folder, requirement):
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    pip(folder / "bin/python", "install", requirement)
    return folder / "bin"


def main(scratch):
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
    sources = {"wheel": next(scratch.glob("anynash-*.whl")), "git": f"git+{ROOT.as_uri()}"}
    for name in ("app.py", "tasks.py"):  # the user's own
        (scratch / name).touch()
    os.environ["PYTHONPATH"] = str(scratch)
    for name, requirement in sources.items():
        programs = new_environment(scratch / name, requirement)
        with Server(scratch / name / "log", program=[str(programs / "anynash")]) as server:
            check_forms(server)
            # Or a large game's deadline could pass while it waits for the compiler.
            subprocess.run([programs / "anynash", "compile"], check=True, capture_output=True)
            print(f"installed from {name}: {3 + check_corpus(server)} games certified", flush=True)
    del os.environ["PYTHONPATH"]
    check_client(scratch, programs / "anynash")
    for commit in RELEASES:
        check_upgrade(scratch / commit, commit, programs / "anynash")


def check_forms(server):
    oracle.check_certified(SMALL, server.solve(SMALL))
    check_tree(ENTRY, server.solve(ENTRY))
    crowd = NPlayerGame(IRRATIONAL)
    check_n_player(crowd, server.solve(json.loads(crowd.to_json())))


def check_corpus(server):
    folders = ("gamut", "degenerate", "tricky", "gambit", "htsg", "hard-100")
    paths = [param.values[0] for param in corpus_files(*folders)] if CORPUS else []
    for path in paths:
        response = server.http.post("/v1/jobs?wait=60&deadline_s=60", content=path.read_bytes())
        assert response.json()["stop_reason"] == "equilibrium", (path.name, response.text[:999])
        oracle.check_certified(true_matrices(path), response.json())
    return len(paths)


def check_upgrade(folder, commit, anynash):
    """A data directory that a release wrote opens whole, and its running job goes on."""

    def everything(server, job):
        game = server.http.get(f"/v1/jobs/{job['id']}/game").json()
        return server.job(job), server.trace(job), list(server.events(job)), game

    released = new_environment(folder, f"git+{ROOT.as_uri()}@{commit}") / "anynash"
    exact = {"A": [["1/3", 0], [0, "1e-30"]], "row_labels": ["é", "<b>"]}
    with Released(folder / "log", program=[str(released)]) as server:
        jobs = [
            server.solve(exact),
            server.solve({"A": [[2, 0], [0, 1]], "B": [[1, 0], [0, 3]]}, algorithm="enumerate"),
            server.solve(SMALL, algorithm="mip-nash", options={"objective": "welfare"}),
            server.cancel(server.with_best(server.submit_endless())),
        ]
        written = [everything(server, job) for job in jobs]
        running = server.with_trace(server.submit_endless(algorithm="auto"), 5)
        before = server.job(running)
    with Server(folder / "log", program=[str(anynash)]) as server:
        assert [everything(server, job) for job in jobs] == written
        stalled = server.job(running)["steps"]
        eventually(lambda: (now := server.job(running))["steps"] > stalled or now["stop_reason"])
        after = server.cancel(running)
        assert after["status"] != "failed"
        assert after["best"]["epsilon"] <= before["best"]["epsilon"]
    print(f"the data directory of {commit}: opened whole", flush=True)


def check_client(scratch, anynash):
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT / "client")
    alone = new_environment(scratch / "client", next(scratch.glob("anynash_client-*.whl")))
    with Server(scratch / "client/log", program=[str(anynash)]) as server:
        assert all(server.status(path) == 200 for path in ("/", "/page/main.js", "/docs"))
        call = f"Client({server.url!r}).solve({SMALL['A']}, {SMALL['B']}).best.exact.y[0]"
        script = f"from anynash_client import Client; print({call})"
        printed = subprocess.check_output([alone / "python", "-I", "-c", script], text=True)
    assert printed == "2/5\n"
    print("the client's wheel, installed alone: solved")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
