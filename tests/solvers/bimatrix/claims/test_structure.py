"""x = y, a dominance and a security level, against their definitions."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from solvers import analyse, solve
from tests.support import by_definition, oracle
from tests.support.edges import edge_games, transposed
from tests.support.games import build


def symmetric(game, arithmetic):
    return solve(build(game), "symmetric", arithmetic=arithmetic, deadline_s=600).to_dict()


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_x_is_y_whatever_each_players_units(arithmetic):
    for seed, game in edge_games(80, 1500, "symmetric", largest=5):
        factor, shift = random.Random(seed).choice([(1, 0), (2, 0), (Fraction(1, 3), -7)])
        game["B"] = [[str(factor * v + shift) for v in row] for row in oracle.matrices(game)[1]]
        job = symmetric(game, arithmetic)
        oracle.check_certified(game, job)
        assert (job["best"]["exact"]["x"], job["notes"]) == (job["best"]["exact"]["y"], []), seed


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_x_is_y_or_next_to_it_in_a_game_symmetric_but_for_rounding(arithmetic):
    outcomes = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        a = rng.integers(1, 3 + seed % 40, (2 + seed % 4,) * 2) / 7
        nudged = [[math.nextafter(v, rng.choice([0, v, 9])) for v in row] for row in a.T]
        game = {"A": a.tolist(), "B": nudged}
        if np.ptp(a) == 0:
            continue
        job = symmetric(game, arithmetic)
        (x, y), certified = oracle.strategies(job["best"]), job["best"]["certified"]
        oracle.check_profile(game, job["best"])
        assert job["best"]["epsilon"] < 1e-13, seed
        assert x == y or (certified and max(map(abs, np.subtract(x, y))) < 1e-9), seed
        assert bool(job["notes"]) == (x != y or not certified), seed
        outcomes.add((x == y, certified))
    assert {(True, True), (False, True)} <= outcomes


def maximin(rows):
    return by_definition.best_commitment(rows, [[-entry for entry in row] for row in rows])


def test_every_removal_is_right_and_none_is_missed():
    for seed, game in edge_games(80, 1500):
        analysis, (a, b) = analyse(build(game), deadline_s=600), oracle.matrices(game)
        payoffs = {"row": np.array(a, object), "column": np.array(transposed(b), object)}
        left = {name: list(range(len(matrix))) for name, matrix in payoffs.items()}
        other = {"row": left["column"], "column": left["row"]}
        for removal in analysis.dominated:
            table = payoffs[removal.player][:, other[removal.player]]
            left[removal.player].remove(removal.action)
            assert {at for at, _ in removal.by} <= {*left[removal.player]}, seed
            assert sum(p for _, p in removal.by) == 1, seed
            assert min(sum(p * table[at] for at, p in removal.by) - table[removal.action]) > 0, seed
        assert analysis.complete, seed
        for name, security in vars(analysis.security).items():
            table = payoffs[name][np.ix_(left[name], other[name])]
            assert all(maximin((table - row).tolist()) <= 0 for row in table), seed
            level = min(np.array(security.exact, object) @ payoffs[name])
            assert (level, security.level) == (maximin(payoffs[name].tolist()), float(level)), seed
        assert analysis.constant_sum == (len({*(np.add(a, b, dtype=object)).ravel()}) == 1), seed


def test_a_security_level_found_in_no_time_can_still_be_had():
    for seed, game in edge_games(80, 1500):
        row, a = analyse(build(game), deadline_s=1e-9).security.row, oracle.matrices(game)[0]
        worst = min(np.array([*map(Fraction, row.strategy)], object) @ np.array(a, object))
        assert row.level <= float(worst), seed
