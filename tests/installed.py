"""Install the committed project outside the checkout, as a user would, and solve a game with it.

Run with `make check-install`. It takes minutes, so it is not among the tests.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import oracle
from tests.support.games import ROOT, SMALL
from tests.support.processes import Server


def pip(python, *arguments):
    subprocess.run([python, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


def new_environment(folder, requirement):
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    pip(folder / "bin/python", "install", requirement)
    return folder / "bin"


def main(scratch):
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
    sources = {"wheel": next(scratch.glob("anynash-*.whl")), "git": f"git+{ROOT.as_uri()}"}
    for name, requirement in sources.items():
        programs = new_environment(scratch / name, requirement)
        with Server(scratch / name / "log", program=[str(programs / "anynash")]) as server:
            oracle.check_certified(SMALL, server.solve(SMALL))
        print(f"installed from {name}: solved and certified", flush=True)
    check_client(scratch, programs / "anynash")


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
