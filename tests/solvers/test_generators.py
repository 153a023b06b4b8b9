import json

import numpy as np
import pytest

from solvers import Game, InvalidInput, generators, solve
from solvers.formats import read_game
from tests.support import oracle
from tests.support.games import corpus_files, expected
from tests.support.n_player import check_n_player
from tests.support.trees import check_tree

OTHER_FORMS = [
    *("kuhn-poker", "leduc-poker", "liars-dice", "signalling"),
    *("cournot", "covariant-crowd", "lowest-unique-bid"),
]


@pytest.mark.parametrize("name", sorted(generators.GENERATORS.keys() - OTHER_FORMS))
def test_each_class_is_seeded_and_solvable(name):
    size = 11 if name == "sgc" else 8
    game = generators.GENERATORS[name](size, seed=1)
    assert game.shape == (size, size)
    assert game.to_json() == generators.GENERATORS[name](size, seed=1).to_json()
    oracle.check_certified(json.loads(game.to_json()), solve(game).to_dict())


@pytest.mark.parametrize("name", OTHER_FORMS)
def test_so_is_each_class_of_trees_and_of_many_players(name):
    game = generators.GENERATORS[name](3, seed=1)
    assert game.to_json() == generators.GENERATORS[name](3, seed=1).to_json()
    job = solve(game).to_dict()
    if game.form == "tree":
        check_tree(json.loads(game.to_json()), job)
    else:
        check_n_player(game, job)


def test_covariant_payoffs_have_the_correlation_asked_for():
    game = generators.covariant(100, r=-0.7)
    assert np.corrcoef(game.A.ravel(), game.B.ravel())[0, 1] == pytest.approx(-0.7, abs=0.02)


def test_economic_games_have_their_textbook_equilibria():
    assert solve(generators.travelers_dilemma(20)).best.x[0] == 1
    assert solve(generators.sgc(11)).best.y == [0.2] * 5 + [0] * 6
    assert generators.bertrand(9).A[np.tril_indices(9, -1)].tolist() == [0] * 36
    assert generators.war_of_attrition(9).A[0, 1:].tolist() == [0] * 8


def test_the_smallest_hard_games_have_long_paths():
    game = generators.hard_to_solve(6)
    assert solve(game, "lh", arithmetic="exact").steps == 88


@pytest.mark.parametrize("path", corpus_files("htsg"))
def test_hard_games_have_the_known_path_lengths(path):
    lengths = expected(path)["lh_pivots_by_label"]
    game = generators.hard_to_solve(len(lengths) // 2)
    for label, length in enumerate(lengths):
        if length <= 500:
            assert solve(game, "lh", options={"label": label}, arithmetic="exact").steps == length


@pytest.mark.parametrize(
    "call",
    [lambda: generators.sgc(8), lambda: generators.hard_to_solve(3), lambda: generators.random(0)],
)
def test_impossible_sizes_are_refused(call):
    with pytest.raises(InvalidInput, match="size is"):
        call()


@pytest.mark.parametrize("write", [Game.to_json, Game.to_nfg])
def test_a_written_game_reads_back_exactly(write):
    labels = {"row_labels": ['say "a"', "b"], "column_labels": ["1", "{", "}"]}
    game = Game([[0.1, "1/3", 10**400], [1e22, -2, 1e-7]], [[1, 2, 3], [4, 5, 6]], **labels)
    assert read_game(write(game).encode()).to_json() == game.to_json()
    assert oracle.matrices(json.loads(game.to_json()))[0][0][1] * 3 == 1


def test_nfg_labels_are_made_fit_for_gambit():
    game = Game([[0] * 5], column_labels=["é\\", " a \n b", "a b", "", "4"])
    written = '{ "<U+00E9><U+005C>" "<U+0020>a <U+000A> b" "a b" "<#4>" "4" }'
    assert written in game.to_nfg()
    assert read_game(game.to_nfg().encode()).column_labels == game.column_labels
