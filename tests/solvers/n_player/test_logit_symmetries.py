"""`logit` where some players or actions are alike, against a tracer that knows no symmetry."""

from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq

from anynash import NPlayerGame, solve
from solvers.n_player.algorithms.symmetries import alike_actions
from tests.support.effort import cases
from tests.support.n_player import IRRATIONAL, check_n_player, expected_payoffs


def table(players, actions, pays):
    payoffs = np.empty((players, *[actions] * players), object)
    for cell in np.ndindex(payoffs.shape[1:]):
        payoffs[:, *cell] = [pays(player, cell) for player in range(players)]
    return payoffs


def vote(stakes):
    return table(len(stakes), 2, lambda p, votes: stakes[p] * (2 * sum(votes) > len(votes)))


def second_price(values, bids=4):
    def pays(p, bid):
        return Fraction(values[p] - sorted(bid)[-2], bid.count(max(bid))) * (bid[p] == max(bid))

    return table(len(values), bids, pays)


def bertrand(costs):
    def pays(p, price):
        profit = (price[p] - costs[p]) * (5 - price[p])
        return Fraction(profit, price.count(min(price))) * (price[p] == min(price))

    return table(len(costs), 4, pays)


def cournot(costs):
    return table(len(costs), 3, lambda p, made: made[p] * (8 - sum(made) - costs[p]))


def public_good(costs):
    return table(len(costs), 2, lambda p, gives: 7 * (sum(gives) >= 2) - costs[p] * gives[p])


def ring(players):
    """Each wants to differ from the next, so only a rotation keeps the game."""
    return table(players, 2, lambda p, own: (1 + own[p]) * (own[p] != own[(p + 1) % players]))


def relabelled(payoffs):
    """The last player's actions are in reverse, and its payoffs rise with the first's action."""
    payoffs = payoffs[..., ::-1].copy()
    payoffs[-1, 0] += 5
    return payoffs


def classes_of(payoffs):
    ends = np.cumsum(payoffs.shape[1:]).tolist()
    parts = [slice(*pair) for pair in zip([0, *ends], ends, strict=False)]
    exact = np.frompyfunc(mpq, 1, 1)(payoffs)

    def expected(flat):
        return np.concatenate(expected_payoffs(exact, [flat[part] for part in parts])).tolist()

    classes = alike_actions(parts, expected)
    return [classes[part] for part in parts]


def test_classes_are_those_of_the_symmetries():
    assert classes_of(vote([1, 1, 1, -1, 2])) == [[0, 1], [0, 1], [0, 1], [2, 3], [4, 5]]
    assert classes_of(vote([1, 1, -1, -1, 0]))[::2] == [[0, 1], [1, 0], [2, 2]]
    assert classes_of(ring(4)) == [[0, 1]] * 4
    assert classes_of(relabelled(cournot([1, 2, 1]))) == [[0, 1, 2], [3, 4, 5], [2, 1, 0]]
    assert classes_of(ring(3).take([0, 1, 0, 1], 1)) == [[0, 1, 0, 1], [0, 1], [0, 1]]
    assert classes_of(ring(3).take([0, 1, 1], 1)) == [[0, 1, 1], [2, 3], [4, 5]]


def test_actions_that_only_even_play_confuses_are_told_apart():
    payoffs = np.zeros((3, 2, 2, 2), object)
    payoffs[0, 0, 0], payoffs[0, 1, 1], payoffs[1, :, 0] = 1, 1, 3
    payoffs[2, 0, :, 0] = payoffs[2, 1, :, 1] = 2
    assert classes_of(payoffs) == [[0, 1], [2, 3], [4, 5]]


def test_the_least_difference_breaks_a_symmetry():
    assert classes_of(vote([1, 1, 1 + Fraction(1, 10**200)])) == [[0, 1], [0, 1], [2, 3]]


def traced(payoffs, goal, step=0.04):
    """Short steps along the arc, which go straight through any bifurcation."""
    payoffs, cuts = payoffs.astype(float), np.cumsum(payoffs.shape[1:])[:-1]
    axes = [*range(len(payoffs))]

    def mixes(points):
        weights = [np.exp(own - own.real.max()) for own in np.split(points[:, :-1], cuts, axis=1)]
        return [own / own.sum(axis=1, keepdims=True) for own in weights]

    def errors(points):
        played, rows = mixes(points), []
        for player, own in enumerate(payoffs):
            others = [x for p in axes if p != player for x in (played[p], [20, p])]
            expected = np.einsum(own, axes, *others, [20, player])
            rows.append(expected - expected.mean(axis=1, keepdims=True))
        return points[:, :-1] - points[:, -1:] * np.hstack(rows)

    def corrected(point, normal):
        for _ in range(3):
            values = errors(point + 1e-20j * np.eye(len(point)))
            matrix = np.vstack([values.imag.T * 1e20, normal])
            point = point - np.linalg.solve(matrix, [*values[0].real, 0])
        tangent = np.linalg.solve(matrix, last)
        return point, tangent / np.linalg.norm(tangent)

    last = np.eye(sum(payoffs.shape[1:]) + 1)[-1]
    point, tangent = corrected(0 * last, last)
    while point[-1] < goal:
        point, tangent = corrected(point + step * (1 + np.abs(point).max()) * tangent, tangent)
    point = corrected(point + tangent * (goal - point[-1]) / tangent[-1], last)[0]
    return np.hstack(mixes(point[None]))[0]


PARTLY_ALIKE = {
    "vote": lambda rng: vote(rng.choice([1, 1, -1, 2], 5).tolist()),
    "auction": lambda rng: second_price(rng.integers(2, 4, 3).tolist()),
    "bertrand": lambda rng: relabelled(bertrand(rng.integers(2, size=3).tolist())),
    "cournot": lambda rng: cournot(rng.integers(2, size=4).tolist()),
    "public good": lambda rng: public_good(rng.integers(1, 3, 5).tolist()),
    "ring": lambda rng: ring(2 * int(rng.integers(2, 4))),
    "copies": lambda rng: public_good([1, 1, 2]).take([0, 1, rng.integers(2)], 3),
}


@pytest.mark.parametrize("kind", PARTLY_ALIKE)
def test_the_branch_is_the_principal_one_and_its_end_is_proved_with_no_note(kind):
    for seed in range(cases(1, 12)):
        payoffs = PARTLY_ALIKE[kind](np.random.default_rng(seed))
        game = NPlayerGame(payoffs)
        point = solve(game, "logit", options={"lambda": 12}, deadline_s=300)
        mixes = point.best.strategies
        for mix, expected in zip(mixes, expected_payoffs(payoffs, mixes), strict=True):
            weights = np.exp(12 * (expected - expected.max()).astype(float))
            assert mix == pytest.approx(weights / weights.sum(), abs=1e-7)
        assert np.concatenate(mixes) == pytest.approx(traced(payoffs, 12), abs=1e-6)
        end = solve(game, "logit", deadline_s=300)
        check_n_player(game, end.to_dict())
        assert (point.stop_reason, [*point.notes, *end.notes]) == ("target", [])


def end_of(payoffs):
    result = solve(NPlayerGame(payoffs), "logit", deadline_s=300)
    assert (result.best.certified, result.best.radius, [*result.notes]) == (True, 0, [])
    return [[*map(Fraction, mix)] for mix in result.best.exact.strategies]


def test_an_end_that_is_neared_like_a_root_of_lambda_is_proved():
    assert end_of(second_price([3, 3, 3])) == [[0, 0, 0, 1]] * 3


@pytest.mark.parametrize("players", [5, 9])
def test_a_voter_who_is_pivotal_too_rarely_to_care_ends_at_a_half(players):
    """The others slip with a chance that falls like a root of 1/λ. It takes one more slip for the
    lone opponent to be pivotal than for one of them, so λ times that chance tends to zero."""
    end = end_of(vote([-1, *[1] * (players - 1)]))
    assert end == [[Fraction(1, 2)] * 2, *[[0, 1]] * (players - 1)]


def test_a_branch_that_rests_on_a_continuum_ends_there_at_once():
    first = [[[2, 0], [1, 1], [0, 2]], [[0, 2], [2, 1], [1, 1]]]
    second = [[[1, 2], [1, 1], [2, 0]], [[2, 0], [0, 0], [0, 2]]]
    third = [[[0, 2], [0, 1], [1, 0]], [[2, 2], [1, 2], [0, 0]]]
    game = NPlayerGame([first, second, third])
    result = solve(game, "logit", deadline_s=300)
    check_n_player(game, result.to_dict())
    assert result.steps < 50
    far = traced(np.array([first, second, third]), 10**5, step=0.1)
    assert np.concatenate(result.best.strategies) == pytest.approx(far, abs=1e-4)


def test_a_branch_that_comes_to_rest_without_a_proof_says_that():
    """The third player's extra action is better or worse by 1e-40, which floats cannot see."""
    payoffs = np.array(IRRATIONAL, object).take([0, 1, 0], 3)
    payoffs[2, 0, 0, 2] += Fraction(1, 10**40)
    payoffs[2, 1, 1, 2] -= Fraction(1, 10**40)
    result = solve(NPlayerGame(payoffs), "logit", deadline_s=300)
    assert not result.best.certified
    assert ["came to rest" in note for note in result.notes] == [True]
