import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import Game, solve
from solvers.bimatrix.algorithms.lh import LemkeHowson, LhOptions
from solvers.bimatrix.pivoting.polytopes import basis_of, move_to, origins, point_of
from solvers.engine.precision import Precision
from solvers.kernels.pivoting.vertex import SIZE
from solvers.linalg.piecemeal import all_at_once, invert
from tests.support import oracle
from tests.support.games import build, corpus_files, covariant, degenerate_games, expected, low_rank

FLOAT, FINE, EXACT = Precision


def bases_along_path(game, label, precision):
    search = LemkeHowson(game, LhOptions(label=label), 0, precision)
    while not search.exhausted:
        search.advance(1)
        yield [[sorted(part) for part in basis_of(v)] for v in (search.p, search.q)]


@given(degenerate_games(7), st.integers(0, 13))
def test_floats_and_integers_break_every_tie_alike(game, label):
    game = build(game)
    label %= sum(game.shape)
    assert list(bases_along_path(game, label, FLOAT)) == list(bases_along_path(game, label, EXACT))


@pytest.mark.parametrize("label", [0, 17, 45])
def test_double_doubles_follow_the_exact_path_where_floats_leave_it(label):
    game = build(low_rank(24))
    exact = list(bases_along_path(game, label, EXACT))
    assert (
        list(bases_along_path(game, label, FINE))
        == exact
        != list(bases_along_path(game, label, FLOAT))
    )


@pytest.mark.parametrize("precision", Precision)
def test_a_vertex_is_rebuilt_from_its_basis(precision):
    game = build(covariant(30, seed=2))
    search, whole = (LemkeHowson(game, LhOptions(), 0, precision) for _ in range(2))
    while search.steps < 60:
        search.advance(60 - search.steps)
    rebuilt = origins(game, precision)[0]
    assert move_to(rebuilt, basis_of(search.p))
    search.p = rebuilt
    for path in (search, whole):
        while not path.exhausted:
            path.advance(10**6)
    assert search.steps == whole.steps
    assert [*map(float, rebuilt.kept)] == pytest.approx([*map(float, whole.p.kept)])


@pytest.mark.parametrize("size", [1, 63, 64, 150])
def test_a_large_matrix_is_inverted_in_pieces(size):
    square = np.random.default_rng(size).normal(size=(size, size))
    assert all_at_once(invert(square.copy())) @ square == pytest.approx(np.eye(size), abs=1e-9)
    square[-1] = 0
    assert all_at_once(invert(square)) is None


def test_a_drifted_inverse_is_refactored():
    game = build(covariant(60, seed=3))
    clean, drifted = (LemkeHowson(game, LhOptions(), 0, FLOAT) for _ in range(2))
    for search in (clean, drifted):
        search.advance(50)
    drifted.p.inverse[: drifted.p.counters[SIZE], 0] += 0.3
    for search in (clean, drifted):
        search.advance(100)
    assert clean.steps == drifted.steps == 150
    assert point_of(drifted.p) == pytest.approx(point_of(clean.p))


def test_restarts_resume_paths_instead_of_repeating_them():
    game = build(covariant(25, seed=4))
    shortest = min(solve(game, "lh", options={"label": label}).steps for label in range(50))
    steps = solve(game, "rrlh", options={"cutoff": 1, "growth": 1}).steps
    assert 50 * (shortest - 1) < steps <= 50 * shortest


@pytest.mark.parametrize("path", corpus_files("htsg"))
def test_exact_paths_have_the_known_lengths(path):
    game, lengths = Game.read(path), expected(path)["lh_pivots_by_label"]
    size = game.shape[0]
    labels = range(2 * size) if size <= 8 else [0] if size <= 12 else [lengths.index(min(lengths))]
    for label in labels:
        result = solve(game, "lh", options={"label": label}, arithmetic="exact")
        assert result.steps == lengths[label]
        oracle.check_certified(oracle.read_file(path), result.to_dict())
