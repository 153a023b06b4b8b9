"""Each condition of the compiled proof, on a case that only it rejects."""

import math
from fractions import Fraction

import numpy as np
import pytest

from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.proof.small import prove_small, prove_stack
from tests.support.edges import is_equilibrium
from tests.support.games import build

HALVES, THIRDS = [Fraction(1, 2)] * 2, [Fraction(1, 3)] * 3


def proof(game, x, y, hint=None, tight_rows=None):
    """`hint` is x as a search in floats believes it to be."""
    rows, columns = (np.flatnonzero(mix).tolist() for mix in (x, y))
    bases = Basis(rows, columns), Basis(columns, tight_rows or rows)
    return prove_small(build(game), np.array(hint or x, float), np.array(y, float), bases, "test")


def check_false_and_rejected(game, x, y, **more):
    assert not is_equilibrium(game, x, y)
    assert proof(game, x, y, **more) is None


def one_column(*payoffs):
    return {"A": [[payoff] for payoff in payoffs], "B": [[0]] * len(payoffs)}


def with_third_column(top, bottom):
    """The first two columns tie at x = (2/3, 1/3)."""
    return {"A": [[1, 0, 0], [0, 1, 0]], "B": [[1, 0, top], [0, 2, bottom]]}


PAIR = [Fraction(2, 3), Fraction(1, 3)], [*HALVES, 0]


def test_an_equilibrium_is_proved_from_a_poor_hint():
    assert proof(with_third_column(-1, 3), *PAIR, hint=[0.9, 0.1]).exact.x == PAIR[0]


def test_a_reply_that_is_compared_in_integers_must_not_be_better():
    check_false_and_rejected(one_column(1, 1 + 1e-12), [1, 0], [1])


@pytest.mark.parametrize("payoff", [1 - 1e-12, 0])
def test_an_action_that_is_played_must_be_among_the_best(payoff):
    check_false_and_rejected(one_column(1, payoff), [0, 1], [1], tight_rows=[0])


def test_a_reply_that_the_hint_passed_over_must_be_worse():
    check_false_and_rejected(with_third_column(-1, 5), *PAIR, hint=[0.9, 0.1])


def test_a_reply_must_be_worse_by_more_than_rounding():
    for top in np.random.default_rng(0).uniform(-99, -1, 30).tolist():
        tie = 2 - 2 * Fraction(str(top))
        bottom = float(tie) if Fraction(str(float(tie))) > tie else math.nextafter(tie, math.inf)
        check_false_and_rejected(with_third_column(top, bottom), *PAIR, hint=[0.9, 0.1])


def test_a_reply_must_be_worse_by_more_than_underflow():
    """Of the last column's three products, only the negative one does not round to 0."""
    b = [[0, 1, 6, 5e-324], [0, -1, 0, 5e-324], [0, 0, -7, -1e-323]]
    x = [Fraction(share, 20) for share in (7, 7, 6)]
    check_false_and_rejected({"A": np.eye(3, 4).tolist(), "B": b}, x, [*THIRDS, 0])


def test_weights_must_not_all_be_zero():
    assert proof({"A": [[1, 0], [0, 1]], "B": [[0, 0], [0, 0]]}, HALVES, HALVES) is None


@pytest.mark.parametrize("order", [1, -1])
def test_no_weight_may_be_negative(order):
    """The columns tie only at weights of 2 and -1."""
    game = {"A": [[1, 0], [0, 1]], "B": [[1, 0], [2, 0]][::order]}
    check_false_and_rejected(game, HALVES, HALVES)


@pytest.mark.parametrize("side", "AB")
def test_a_payoff_that_no_float_holds_is_left_to_the_checker(side):
    game = {"A": [[1, 1], [1, 1]], "B": [[1, 1], [1, 1]]}
    game[side][side == "A"][side == "B"] = "1.000000000000000000000001"
    check_false_and_rejected(game, [1, 0], [1, 0])


def test_a_basis_needs_a_tight_reply_for_each_action():
    assert proof(one_column(1, 1), [1, 0], [1], tight_rows=[0, 1]) is None


def proved_with_all_played(b):
    size = len(b)
    mix, bases = np.full((1, size), 1 / size), np.tile(np.arange(size), (1, 4, 1))
    return prove_stack(np.eye(size)[None], b[None], mix, mix, bases, np.full((1, 2), size)).proved[
        0
    ]


def long_digits(size):
    return np.diag(np.random.default_rng(0).uniform(100, 900, size)) + np.eye(size, k=1) / 3


@pytest.mark.parametrize(
    ("within", "past"),
    [
        (np.array([[1e40]]), np.array([[1e41]])),
        (np.eye(2) * 1e-60, np.eye(2) * 1e-61),
        (np.eye(64), np.eye(65)),
        (long_digits(8), long_digits(60)),
    ],
    ids=["shift", "places", "support", "primes"],
)
def test_past_a_limit_of_its_long_integers_it_proves_nothing(within, past):
    assert proved_with_all_played(within)
    assert not proved_with_all_played(past)


def test_a_proof_that_would_be_long_to_wait_for_is_not_started():
    assert proof(one_column(1, *[0] * 100), [1, *[0] * 100], [1])
    assert proof(one_column(1, *[0] * 20_000), [1, *[0] * 20_000], [1]) is None
