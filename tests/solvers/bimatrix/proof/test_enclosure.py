"""The checker of a radius, beside elimination in Python's fractions."""

import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from solvers.bimatrix import checker
from solvers.bimatrix.game import players
from solvers.bimatrix.proof.enclosure import Ties, enclosed
from solvers.bimatrix.proof.exact_measures import weighted_payoffs
from solvers.bimatrix.proof.interval import enclose
from solvers.bimatrix.proof.short_weights import are_short
from tests.support import oracle
from tests.support.edges import edge_games, transposed
from tests.support.effort import cases
from tests.support.games import build


def tying_mix(matrix, own, other):
    """The only distribution on `other` that makes `own` tie, or None."""
    rows = [[*(matrix[i][j] for j in other), Fraction(-1), Fraction(0)] for i in own]
    rows.append([*[Fraction(1)] * len(other), Fraction(0), Fraction(1)])
    for at in range(len(rows)):
        rows[at:] = sorted(rows[at:], key=lambda row: not row[at])
        if not (pivot := rows[at])[at]:
            return None
        for row in rows:
            if row is not pivot:
                row[:] = [a - row[at] / pivot[at] * b for a, b in zip(row, pivot, strict=True)]
    mix = [Fraction(0)] * len(matrix[0])
    for at, action in enumerate(other):
        mix[action] = rows[at][-1] / rows[at][at]
    return mix


def strict_equilibrium(game, rows, columns):
    """The regular equilibrium with these supports and no other best replies, or None."""
    a, b = oracle.matrices(game)
    mixes = []
    for matrix, own, other in ((transposed(b), columns, rows), (a, rows, columns)):
        mix = tying_mix(matrix, own, other)
        if not mix or min(mix[action] for action in other) <= 0:
            return None
        earned = [sum(p * q for p, q in zip(row, mix, strict=True)) for row in matrix]
        if [action for action, one in enumerate(earned) if one == max(earned)] != [*own]:
            return None
        mixes.append(mix)
    return mixes


def check_claims(game, profile):
    x, y = profile.exact.strategies
    truth = strict_equilibrium(game, checker.played(x), checker.played(y))
    assert truth and profile.certified and profile.undominated
    weights = ([mpz(p * math.lcm(*(q.denominator for q in mix))) for p in mix] for mix in truth)
    assert checker.is_equilibrium(build(game), *weights)
    distance = max(abs(p - q) for p, q in zip(x + y, truth[0] + truth[1], strict=True))
    assert distance <= Fraction(f"{profile.radius:.0e}") <= Fraction("1e-9")
    assert (distance == 0) == (profile.radius == 0)
    oracle.check_profile(game, profile.to_dict() | {"certified": not profile.radius})


def test_every_support_of_games_at_the_edges():
    proved = 0
    for _, game in edge_games(30, 2000):
        built = build(game)
        for size in range(1, min(built.shape) + 1):
            for rows in combinations(range(built.shape[0]), size):
                for columns in combinations(range(built.shape[1]), size):
                    if profile := enclose(built, [*rows], [*columns], "test"):
                        check_claims(game, profile)
                        proved += 1
    assert proved >= 3


def planted_side(size, rng):
    """Payoffs whose first rows tie at some mix, with a last row that is near to doing so."""

    def tiny():
        return Fraction(rng.choice([-1, 1]), 10 ** rng.randint(3, 20))

    def row_worth_nothing():
        row = [Fraction(rng.randint(-999, 999), 1000) for _ in range(size)]
        worth = sum(p * q for p, q in zip(row, mix, strict=True)) / sum(mix)
        return [entry - worth for entry in row]

    trouble = rng.choice(["none", "none", "rival", "probability", "singular"])
    mix = [tiny() if trouble == "probability" else 1, *rng.choices(range(1, 9), k=size - 1)]
    rows = [row_worth_nothing() for _ in range(size + 1)]
    if trouble == "singular":
        share = tiny()
        rows[0] = [share * p + q for p, q in zip(rows[0], rows[1], strict=True)]
    lead = tiny() if trouble == "rival" else -1
    rows[-1] = [entry + lead for entry in rows[-1]]
    offset = rng.choice([0, 0, 0, 1, 10**4, 10**9, 10**15])
    power = rng.choice([0, 0, 0, 0, -330, -320, -307, -300, -150, 150, 290, 400])
    write = float if power < 400 and rng.random() < 0.6 else str
    return [
        [write((entry + offset) * Fraction(10) ** power) for entry in [*row, 0]] for row in rows
    ]


def test_near_ties_nearly_singular_supports_and_extreme_scales():
    outcomes = []
    for seed in range(cases(60, 8000)):
        rng = random.Random(seed)
        support = [*range(rng.randint(2, 5))]
        a, b = (planted_side(len(support), rng) for _ in range(2))
        game = {"A": a, "B": transposed(b)}
        if profile := enclose(build(game), support, support, "test"):
            check_claims(game, profile)
        outcomes.append(bool(profile))
    assert 0.05 < np.mean(outcomes) < 0.5


def verdict(a, y, guess=np.linalg.inv, ties_of=None, is_row=True):
    """One player has the payoffs `a`, and mixes its first two actions evenly against `y`. The other
    player's side of the proof holds."""
    b = (-np.eye(len(a), len(y))).tolist()
    mixes = [mpz(at < 2) for at in range(len(a))], [*map(mpz, y)]

    def game_of(own):
        return {"A": own, "B": b} if is_row else {"A": transposed(b), "B": transposed(own)}

    order = 1 if is_row else -1
    game, supports = build(game_of(a)), [*map(checker.played, mixes)]
    own = Ties(players(build(game_of(ties_of)) if ties_of else game)[::order][0], *supports)
    other = Ties(players(game)[::order][1], *supports[::-1])
    evidence = (own, guess(own.matrix)), (other, np.linalg.pinv(other.matrix))
    return game_of(a), enclosed(game, *mixes[::order], evidence[::order], "test")


def near(offset, *parts):
    return [str(offset + Fraction(part)) for part in parts]


PENNIES, NEARLY_EVEN = [[1, -1], [-1, 1]], [10**11 - 1, 10**11 + 1]
REJECTED = {
    "the inverse is none": (PENNIES, [9, 1], np.zeros_like),
    "the inverse is NaN": (PENNIES, [1, 1], lambda matrix: matrix * np.nan),
    "rounding could hide a singular system": ([[1, -1], [1 - 1e-14, 1e-14 - 1]], [1, 1]),
    "the system is regular only in floats": (
        [near(2**52 + Fraction(sign, 10**20), "0.5", "0.2") for sign in (1, -1)],
        [1, 1],
    ),
    "flushing could lose the payoffs": ([[1e-307, -1e-307], [-1e-307, 1e-307]], [1, 1]),
    "the radius is too large": (PENNIES, [10**8, 10**8 + 1]),
    "a true probability is negative": ([[1, 1e-12], [0, 0]], [1, 10**12]),
    "a rival is better": ([*PENNIES, [1e-12, 1e-12]], [1, 1]),
    "a rival ties": ([*PENNIES, [0, 0]], [1, 1]),
    "a rival is better only at the true mix": ([*PENNIES, [3, -2.999999999999]], NEARLY_EVEN),
    "a rival is within rounding": ([*PENNIES, [-1.8e-14, -1.8e-14]], [1, 1]),
    "a rival is worse only in floats": (
        [near(2**40, 1, 0), near(2**40, 0, 3), near(2**40, "0.750050000001", "0.74985")],
        [3, 1],
    ),
    "a rival's payoffs overflow": ([[0.1, -0.1], [-0.1, 0.1], [1.7e308, -1.7e308]], [1, 1]),
    "a rival's payoffs are beyond floats": ([*PENNIES, ["2e400", "-2e400"]], [1, 1]),
    "the evidence is of another game": (
        [*PENNIES, [1e-12, 1e-12]],
        [1, 1],
        np.linalg.inv,
        [*PENNIES, [-1, -1]],
    ),
    "the supports differ in size": ([[1, -1, 0], [-1, 1, 0]], [1, 1, 1], np.linalg.pinv),
    "the weights are negative": (PENNIES, [-1, -1]),
}


@pytest.mark.parametrize("is_row", [True, False])
@pytest.mark.parametrize("case", REJECTED)
def test_each_condition_rejects_its_case(case, is_row):
    assert verdict(*REJECTED[case], is_row=is_row)[1] is None


@pytest.mark.parametrize("is_row", [True, False])
@pytest.mark.parametrize(
    "case",
    [
        (PENNIES, [1, 1]),
        ([*PENNIES, [-1e-9, -1e-9]], NEARLY_EVEN),
        ([*PENNIES, [-1e300, 1]], NEARLY_EVEN),
        ([[1e307, -1e307], [-1e307, 1e307]], NEARLY_EVEN),
        ([[1e-300, -1e-300], [-1e-300, 1e-300]], NEARLY_EVEN),
        ([near(10**9, "1/3", 0), near(10**9, 0, "1/3")], NEARLY_EVEN),
        ([[1, -1], [0, 0]], [10**12 - 22, 10**12 + 22], lambda m: 0.76 * np.linalg.inv(m)),
        (PENNIES, [10**400 - 1, 10**400 + 1]),
    ],
)
def test_what_is_clear_is_proved(case, is_row):
    with np.errstate(all="raise"):
        game, profile = verdict(*case, is_row=is_row)
    check_claims(game, profile)


@pytest.mark.parametrize("seed", range(cases(4, 200)))
def test_short_weights_give_the_exact_payoffs(seed):
    rng = np.random.default_rng(seed)
    a = rng.normal(size=(4, 70)) * 10.0 ** rng.integers(-320, 307, (4, 70) if seed % 2 else 1)
    a[0, :5], a[1] = [0, 5e-324, -1.7976931348623157e308, 1e22, 0.1], -9999999999999998.0
    weights = [mpz(2**60 - 1 if seed % 4 < 2 else int(w)) for w in rng.integers(1, 2**60, 70)]
    payoffs = players(build({"A": a})).row
    assert are_short(payoffs, weights) and not are_short(payoffs, [*weights[1:], mpz(2**60)])
    found = [mpq(*part) for part in weighted_payoffs(payoffs, [3, 0, 1], weights)]
    rows = oracle.fractions(a[[3, 0, 1]].tolist())
    assert found == [sum(p * int(w) for p, w in zip(row, weights, strict=True)) for row in rows]
