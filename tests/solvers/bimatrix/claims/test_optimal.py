"""`complete`, an order, `optimal` and a rating, against their definitions."""

from fractions import Fraction

import pytest

from solvers import solve
from tests.support import by_definition, concepts, oracle
from tests.support.edges import edge_games, transposed
from tests.support.games import build

OBJECTIVES = {"welfare": (1, 1), "row_payoff": (1, 0), "column_payoff": (0, 1)}


def answer(game, algorithm, arithmetic="auto", **options):
    fields = {"options": options, "arithmetic": arithmetic, "deadline_s": 600}
    return solve(build(game), algorithm, **fields).to_dict()


def objective_for(seed):
    return [*OBJECTIVES][seed % 3]


def worth(game, objective, x, y):
    return by_definition.dot(oracle.measures(game, x, y)["payoffs"], OBJECTIVES[objective])


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_a_complete_list_is_every_extreme_equilibrium_in_order(arithmetic):
    for seed, game in edge_games(30, 1200):
        job = answer(game, "enumerate", arithmetic, order_by=objective_for(seed))
        assert job["complete"], seed
        assert oracle.listed(job) == by_definition.extreme_equilibria(game), seed
        values = [
            worth(game, objective_for(seed), *oracle.strategies(e)) for e in job["equilibria"]
        ]
        assert values == sorted(values, reverse=True), seed
        assert job["best"] == job["equilibria"][0], seed


def test_a_complete_list_of_pure_equilibria_has_them_all():
    for seed, game in edge_games(30, 1200):
        job = answer(game, "enumerate", pure_only=True)
        pure = [
            pair for pair in by_definition.extreme_equilibria(game) if 1 in pair[0] and 1 in pair[1]
        ]
        assert (job["complete"], oracle.listed(job)) == (True, pure), seed


def test_an_order_tells_apart_what_floats_do_not():
    for first, second in ((2**53, 2**53 + 1), (2**53 + 1, 2**53)):
        game = {"A": [[first, 0], [0, second]], "B": [[1, 0], [0, 1]]}
        best = answer(game, "enumerate", order_by="row_payoff")["best"]
        assert best["exact"]["payoffs"][0] == str(2**53 + 1)


def test_the_best_equilibrium_is_the_best():
    for seed, game in edge_games(45, 900):
        objective = objective_for(seed)
        job = answer(game, "mip-nash", objective=objective)
        most = max(worth(game, objective, *pair) for pair in by_definition.extreme_equilibria(game))
        assert job["optimal"], seed
        assert worth(game, objective, *oracle.strategies(job["best"])) == most, seed


@pytest.mark.parametrize("leader", ["row", "column"])
def test_the_best_commitment_is_the_best(leader):
    for seed, game in edge_games(50, 1000):
        found, (a, b) = (
            answer(game, "stackelberg", leader=leader)["stackelberg"],
            oracle.matrices(game),
        )
        concepts.check_commitment(game, found)
        sides = (a, b) if leader == "row" else (transposed(b), transposed(a))
        value = Fraction(found["exact_payoffs"][leader != "row"])
        assert (found["optimal"], value) == (True, by_definition.best_commitment(*sides)), seed


@pytest.mark.parametrize("coarse", [False, True])
def test_the_best_correlated_equilibrium_is_the_best(coarse):
    for seed, game in edge_games(40, 600):
        weights = OBJECTIVES[objective_for(seed)]
        found = answer(game, "correlated", objective=objective_for(seed), coarse=coarse)[
            "correlated"
        ]
        concepts.check_correlated(game, found, coarse)
        value = by_definition.dot(map(Fraction, found["exact_payoffs"]), weights)
        most = by_definition.best_correlated(game, weights, coarse)
        assert (found["optimal"], value) == (True, most), seed


@pytest.mark.parametrize("kind", ["constant sum", "nearly constant"])
def test_no_equilibrium_has_more_entropy_and_each_rating_is_a_payoff(kind):
    for seed, game in edge_games(30, 1200, kind):
        job, (a, b) = answer(game, "max-entropy"), oracle.matrices(game)
        oracle.check_certified(game, job)
        x, y = oracle.strategies(job["best"])
        assert job["optimal"], seed
        found = by_definition.entropy(x) + by_definition.entropy(y)
        assert found > by_definition.much_entropy(game) - 1e-8, seed
        for side, rows, other in (("row", a, y), ("column", transposed(b), x)):
            assert job["ratings"][side] == [float(by_definition.dot(r, other)) for r in rows], seed
