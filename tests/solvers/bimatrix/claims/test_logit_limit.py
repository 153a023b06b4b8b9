"""The logit solution and the point at a given λ, against their definitions."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from solvers import solve
from tests.support import by_definition, concepts, oracle
from tests.support.edges import edge_games, transposed
from tests.support.effort import cases
from tests.support.games import build


def limit(game):
    job = solve(build(game), "logit", deadline_s=600).to_dict()
    oracle.check_certified(game, job)
    return *oracle.strategies(job["best"]), job["notes"]


def symmetric(a):
    texts = [[*map(str, row)] for row in a]
    return {"A": texts, "B": transposed(texts)}


def test_a_symmetric_coordination_game_ends_at_its_risk_dominant_equilibrium():
    for seed in range(cases(20, 600)):
        rng = random.Random(seed)
        unit, loss = Fraction(10) ** rng.choice([-300, 0, 0, 300]), rng.randint(1, 99)
        lead = Fraction(rng.choice([-1, 1, 0, 3]), 10 ** rng.choice([*range(1, 18), 40]))
        first, second = rng.randint(-50, 50), rng.randint(-50, 50)
        a = np.array([[first + loss + lead, second], [first, second + loss]], object) * unit
        share = Fraction(1, 2) if lead == 0 else int(lead > 0)
        assert limit(symmetric(a)) == ([share, 1 - share], [share, 1 - share], []), seed


def test_several_nearly_equal_conventions_end_at_the_best():
    for seed in range(cases(20, 300)):
        rng = random.Random(seed)
        step = Fraction(1, 10 ** rng.randint(1, 17))
        worth = [1 + step * rng.randint(0, 4) for _ in range(rng.randint(3, 5))]
        best = [Fraction(one == max(worth), worth.count(max(worth))) for one in worth]
        assert limit(symmetric(np.diag(worth))) == (best, best, []), seed


def followed_slowly(game, last):
    """In short steps along the arc, with derivatives taken numerically."""
    a, b = concepts.floats(game)
    rows, payoffs = len(a), np.block([[0 * a @ a.T, a], [b.T, 0 * b.T @ b]])

    def mixes(points):
        parts = np.split(points[..., :-1], [rows], axis=-1)
        weights = [np.exp(part - part.max(axis=-1, keepdims=True)) for part in parts]
        return np.concatenate([w / w.sum(axis=-1, keepdims=True) for w in weights], axis=-1)

    def misfits(points):
        return points[..., :-1] - points[..., -1:] * (mixes(points) @ payoffs.T)

    axes = np.eye(len(payoffs) + 1)
    point, tangent = 0 * axes[-1], axes[-1]
    while point[-1] < last:
        point = point + 0.004 * (1 + point[-1]) * tangent
        for _ in range(2):
            slopes = (misfits(point + 1e-7 * axes) - misfits(point - 1e-7 * axes)).T / 2e-7
            system = np.vstack([slopes, tangent])
            point = point - np.linalg.solve(system, np.append(misfits(point), 0))
        tangent = np.linalg.solve(system, axes[-1])
        tangent /= np.linalg.norm(tangent)
    return mixes(point)


def test_it_ends_where_short_steps_do_in_games_with_several_equilibria():
    for seed in range(cases(3, 80)):
        a, b = np.eye(2 + seed % 3) + 0.2 * np.random.default_rng(seed).random(
            (2, *[2 + seed % 3] * 2)
        )
        game = {"A": a.tolist(), "B": (b * (1 + seed % 2)).tolist()}
        x, y, _ = limit(game)
        assert np.array(x + y, float) == pytest.approx(followed_slowly(game, 40), abs=0.01), seed


@pytest.mark.parametrize(("units", "end"), [(1, [1, 0]), (10, [0, 1])])
def test_in_an_asymmetric_game_the_units_count_and_not_only_the_risk(units, end):
    game = {"A": [[3, 0], [0, 1]], "B": [[units, 0], [0, 2.5 * units]]}
    assert limit(game) == (end, end, [])
    assert followed_slowly(game, 10) == pytest.approx(end + end, abs=1e-3)


def test_the_order_of_the_actions_and_of_the_players_does_not_steer_it():
    for seed, game in edge_games(3, 50):
        x, y, notes = limit(game)
        turned = {new: transposed(game[old][::-1]) for new, old in ("AB", "BA")}
        new_y, new_x, new_notes = limit(turned)
        assert notes == new_notes == [], seed
        assert [*map(float, x + y)] == pytest.approx(
            [*map(float, new_x[::-1] + new_y)], abs=1e-5
        ), seed


def test_the_point_at_lambda_answers_itself():
    for seed, game in edge_games(10, 400):
        a, b = oracle.matrices(game)
        gaps = {abs(u - v) for m in (transposed(a), b) for line in m for u in line for v in line}
        gap = random.Random(seed).choice(sorted(gaps - {0}) or [1])
        precision = float(min(3 / gap, 10**300))
        job = solve(build(game), "logit", options={"lambda": precision}, deadline_s=600).to_dict()
        assert job["stop_reason"] in ("target", "equilibrium"), seed
        x, y = ([*map(Fraction, job["best"][name])] for name in "xy")
        for mix, rows, other in ((x, a, y), (y, transposed(b), x)):
            top = rows[mix.index(max(mix))]
            for p, row in zip(mix, rows, strict=True):
                margins = [
                    (u - v) * oracle.fraction(precision) for u, v in zip(row, top, strict=True)
                ]
                log = by_definition.dot(margins, other)
                # The answer is in floats, whose rounding a large margin magnifies.
                slack = sum(
                    abs(m) * (q / 10**8 + Fraction(1, 10**320))
                    for m, q in zip(margins, other, strict=True)
                )
                found = Fraction(Decimal(float(p / max(mix)) or "1e-320").ln())
                assert log - slack - Fraction(1, 10**8) <= found or p < 1e-300, seed
                assert found <= log + slack + Fraction(1, 10**8) or p < 1e-300, seed
                assert p >= 1e-300 or log - slack < -680, seed
