"""lrsnash, from lrslib, as an independent enumerator."""

import shutil
import subprocess

from tests.support import oracle

INSTALLED = shutil.which("lrsnash") is not None


def extreme_equilibria(game, folder):
    return listed(run(game, folder))


def run(game, folder):
    a, b = oracle.matrices(game)
    rows = "\n".join(" ".join(map(str, row)) for row in a + b)
    (folder / "game").write_text(f"{len(a)} {len(a[0])}\n{rows}\n")
    return subprocess.run(
        ["lrsnash", "game"], cwd=folder, capture_output=True, text=True, check=True
    ).stdout


def listed(output):
    """It prints each y, marked 2, and then the x that goes with those, marked 1."""
    profiles, ys = [], []
    for player, *numbers in filter(None, map(str.split, output.splitlines())):
        if player == "2":
            ys.append(numbers[:-1])
        elif player == "1":
            profiles += [{"x": numbers[:-1], "y": y} for y in ys]
            ys = []
    return sorted(set(oracle.as_pairs(profiles)))
