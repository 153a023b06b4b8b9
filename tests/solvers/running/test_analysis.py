from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from solvers import Game, InvalidInput, analyse, generators
from solvers.kernels.numbers.decimals import shortest_decimals
from tests.support import concepts, oracle
from tests.support.games import build, degenerate_games


def maximin(payoffs):
    return concepts.best_commitment_value(payoffs, -payoffs)


@pytest.mark.parametrize(
    ("game", "symmetric", "constant_sum"),
    [
        (Game([[3, 0], [5, 1]], symmetric=True), True, False),
        (Game([[50, 70], [30, 50]]), True, True),
        (Game([[1, 2]], [[9, 8]]), False, True),
        (Game([[1, 2]], [[9, "8.000000000000000000001"]]), False, False),
    ],
)
def test_structure_is_judged_exactly(game, symmetric, constant_sum):
    analysis = analyse(game, deadline_s=600)
    assert (analysis.symmetric, analysis.constant_sum) == (symmetric, constant_sum)


def test_a_mix_beats_what_no_action_does():
    analysis = analyse(Game([[3, 0], [0, 3], [1, 1]]), deadline_s=600).to_dict()
    assert analysis["dominated"] == [{"player": "row", "action": 2, "by": [[0, "1/2"], [1, "1/2"]]}]


@given(degenerate_games())
def test_every_removal_is_right_and_none_is_missed(game):
    analysis = analyse(build(game), deadline_s=600)
    a, b = (np.array(matrix, object) for matrix in oracle.matrices(game))
    payoffs = {"row": a, "column": b.T}
    left = {name: list(range(len(matrix))) for name, matrix in payoffs.items()}
    other = {"row": left["column"], "column": left["row"]}
    for removal in analysis.dominated:
        table = payoffs[removal.player][:, other[removal.player]]
        left[removal.player].remove(removal.action)
        assert sum(p for _, p in removal.by) == 1
        assert min(sum(p * table[at] for at, p in removal.by) - table[removal.action]) > 0
    assert analysis.complete
    for name, security in vars(analysis.security).items():
        table = payoffs[name][np.ix_(left[name], other[name])].astype(float)
        assert all(maximin(table - row) < 1e-9 for row in table)
        assert security.level == float(min(np.array(security.exact, Fraction) @ payoffs[name]))
        assert security.level == pytest.approx(maximin(payoffs[name].astype(float)), abs=1e-7)


def test_with_no_time_it_says_what_it_does_not_know():
    game = generators.random(300, seed=1)
    analysis = analyse(game, deadline_s=1e-9)
    assert (analysis.complete, analysis.dominated) == (False, [])
    row = analysis.security.row
    assert row.level <= (row.strategy @ game.A).min() + 1e-12


def test_the_clock_is_watched_while_a_game_with_an_offset_is_rescaled(monkeypatch):
    game, cells = Game(*(1e7 + np.random.default_rng(0).random((2, 330, 330)))), []
    monkeypatch.setattr(
        "solvers.core.fine_scaling.shortest_decimals",
        lambda floats: cells.append(floats.size) or shortest_decimals(floats),
    )
    assert not analyse(game, deadline_s=1e-9).complete
    assert sum(cells) < game.A.size


def test_payoffs_past_the_range_of_floats():
    for deadline_s in (600, 1e-9):
        row = analyse(Game([["1e400", "2e400"], [0, 1]]), deadline_s=deadline_s).security.row
        assert 10**400 - 10**388 < row.level <= 10**400


def test_a_deadline_that_is_no_time_is_refused():
    with pytest.raises(InvalidInput, match="deadline_s is -1"):
        analyse(Game([[0]]), deadline_s=-1)
