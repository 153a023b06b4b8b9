import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import Game, solve
from solvers.algorithms.lh import LemkeHowson, LhOptions
from solvers.kernels.vertex import SIZE
from solvers.searching.polytopes import basis_of, move_to, origins, point_of
from tests.support import oracle
from tests.support.games import build, corpus_files, covariant, degenerate_games, expected


def bases_along_path(game, label, exact):
    search = LemkeHowson(game, LhOptions(label=label), 0, exact)
    while not search.exhausted:
        search.advance(1)
        yield [[sorted(part) for part in basis_of(v)] for v in (search.p, search.q)]


@given(degenerate_games(7), st.integers(0, 13))
def test_floats_and_integers_break_every_tie_alike(game, label):
    game = build(game)
    label %= sum(game.shape)
    assert list(bases_along_path(game, label, False)) == list(bases_along_path(game, label, True))


@pytest.mark.parametrize("exact", [False, True])
def test_a_vertex_is_rebuilt_from_its_basis(exact):
    game = build(covariant(30, seed=2))
    search = LemkeHowson(game, LhOptions(), 0, exact)
    while search.steps < 60:
        search.advance(60 - search.steps)
    rebuilt = origins(game, exact)[0]
    assert move_to(rebuilt, basis_of(search.p))
    assert point_of(rebuilt) == (point_of(search.p) if exact else pytest.approx(point_of(search.p)))


def test_a_drifted_inverse_is_refactored():
    game = build(covariant(60, seed=3))
    clean, drifted = (LemkeHowson(game, LhOptions(), 0, False) for _ in range(2))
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
