"""Games for tests: generated here, or from the corpus that ANYNASH_CORPUS names."""

import functools
import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from solvers import Game
from tests.support import oracle

ROOT = Path(__file__).parents[2]
CORPUS = Path(os.environ["ANYNASH_CORPUS"]).resolve() if os.environ.get("ANYNASH_CORPUS") else None
needs_corpus = pytest.mark.skipif(CORPUS is None, reason="ANYNASH_CORPUS is not set")
MORE_PLAYERS = {"2x2x2.nfg", "5x4x3.nfg"}
# On `hard_game` the walk improves for ever and a day, so such a job runs until it is stopped.
ENDLESS = {"algorithm": "anneal", "deadline_s": 600}
SMALL = {"A": [[4, 0], [1, 2]], "B": [[1, 3], [2, 0]]}


def corpus_files(*folders, with_more_players=False):
    """Games as test parameters; one skipped parameter without the corpus."""
    if CORPUS is None:
        return [pytest.param(None, marks=needs_corpus)]
    paths = [path for folder in folders for path in sorted((CORPUS / folder).iterdir())]
    assert paths
    skipped = {"expected.json", *(() if with_more_players else MORE_PLAYERS)}
    return [pytest.param(path, id=path.name) for path in paths if path.name not in skipped]


def expected(path):
    return json.loads((path.parent / "expected.json").read_text())[path.name]


def true_matrices(path):
    return expected(path) if path.parent.name == "gambit" else oracle.read_file(path)


def covariant(size, seed, r=-0.7):
    a, noise = np.random.default_rng(seed).standard_normal((2, size, size))
    return {"A": a.round(6).tolist(), "B": (r * a + (1 - r * r) ** 0.5 * noise).round(6).tolist()}


def coordination(size):
    """It has 2**size − 1 equilibria, one for each support."""
    return dict.fromkeys("AB", np.eye(size, dtype=int).tolist())


def low_rank(size):
    """Of rank 2 but for rounding, so that its equilibria turn on the last digits."""
    left, right = np.random.default_rng(0).normal(size=(2, size, 2))
    return {"A": (left @ right.T).tolist()}


def with_dominated_tail(game, extra):
    a, b = (np.pad(game[name], (0, extra)) for name in "AB")
    a[-extra:], b[:, -extra:] = -9, -9
    return {"A": a.tolist(), "B": b.tolist()}


@functools.cache
def hard_game():
    return covariant(400, seed=1)


def suited(algorithm, game):
    """A game like this one that the algorithm accepts."""
    if algorithm == "symmetric":
        square = [row[: len(game["A"])] for row in game["A"][: len(game["A"][0])]]
        return {"A": square, "B": [[*column] for column in zip(*square, strict=True)]}
    return {"A": game["A"]} if algorithm in ("lp", "max-entropy", "ratings") else game


def build(game):
    return Game(game["A"], game.get("B"))


@st.composite
def degenerate_games(draw, largest=5):
    """Few distinct payoffs, so that ties are everywhere."""
    rows, columns = draw(st.integers(1, largest)), draw(st.integers(1, largest))
    payoffs = draw(st.sampled_from([[0, 1], [-1, 0, 1], [0, 1, 2, 3], [0.1, 0.2, 0.3, "1/3", -7]]))
    row = st.lists(st.sampled_from(payoffs), min_size=columns, max_size=columns)
    matrix = st.lists(row, min_size=rows, max_size=rows)
    return {"A": draw(matrix), "B": draw(matrix)}
