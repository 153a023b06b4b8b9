"""Checks of the answers that are not just a Nash equilibrium. Nothing here imports the solvers."""

from fractions import Fraction

import highspy
import numpy as np
import pytest

from tests.support import oracle


def floats(game):
    return [np.array(matrix, float) for matrix in oracle.matrices(game)]


def greatest(objective, rows):
    """Over the distributions that leave no row negative, with every row given at once."""
    model, count = highspy.Highs(), len(objective)
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)  # a thread's models must agree, and other tests build ours
    model.addVars(count, np.zeros(count), np.ones(count))
    model.changeColsCost(count, np.arange(count), -np.asarray(objective, float))
    model.addRow(1, 1, count, np.arange(count), np.ones(count))
    for row in rows:
        used = np.flatnonzero(row)
        model.addRow(0, highspy.kHighsInf, len(used), used, row[used])
    model.run()
    is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return -model.getObjectiveValue() if is_solved else -np.inf


def best_correlated_value(a, b, coarse=False, weights=(1, 1)):
    rows = []
    for payoffs, turned in ((a, np.asarray), (b.T, np.transpose)):
        for advised in [slice(None)] if coarse else range(len(payoffs)):
            for instead in payoffs:
                row = np.zeros(payoffs.shape)
                row[advised] = payoffs[advised] - instead
                rows.append(turned(row).ravel())
    return greatest((weights[0] * a + weights[1] * b).ravel(), rows)


def best_commitment_value(leader, follower):
    return max(
        greatest(leader[:, j], (follower[:, [j]] - follower).T) for j in range(leader.shape[1])
    )


def check_correlated(game, answer, coarse=False):
    a, b = oracle.matrices(game)
    cells = [(i, j, Fraction(p)) for i, j, p in answer["cells"]]
    assert answer["certified"]
    assert sum(p for *_, p in cells) == 1
    assert min(p for *_, p in cells) > 0
    turned = [(j, i, p) for i, j, p in cells]
    for payoffs, played, reported in zip(
        (a, [*zip(*b, strict=True)]), (cells, turned), answer["exact_payoffs"], strict=True
    ):
        assert Fraction(reported) == sum(p * payoffs[i][j] for i, j, p in played)
        for advice in {None} if coarse else {i for i, *_ in played}:
            heard = [cell for cell in played if advice in (None, cell[0])]
            obeying = sum(p * payoffs[i][j] for i, j, p in heard)
            assert all(sum(p * instead[j] for _, j, p in heard) <= obeying for instead in payoffs)


def check_commitment(game, answer):
    mix, matrices = [*map(Fraction, answer["commitment"])], oracle.matrices(game)
    by_row = answer["leader"] == "row"
    earned = [
        [sum(map(Fraction.__mul__, mix, line)) for line in (zip(*m, strict=True) if by_row else m)]
        for m in matrices
    ]
    assert answer["certified"]
    assert (sum(mix), min(mix) >= 0) == (1, True)
    assert earned[by_row][answer["response"]] == max(earned[by_row])
    assert answer["payoffs"] == [float(side[answer["response"]]) for side in earned]
    assert answer["exact_payoffs"] == [str(side[answer["response"]]) for side in earned]


def check_greatest_entropy(mix, extremes):
    """Entropy is concave, so it is enough that it falls towards each extreme optimal strategy."""
    mix, extremes = np.array(mix), np.array(extremes, float)
    assert ((mix > 0) == (extremes.max(axis=0) > 0)).all()
    slopes = (extremes - mix)[:, mix > 0] @ -np.log(mix[mix > 0])
    assert slopes.max() < 2e-5


def check_quantal_response(game, best, precision):
    (a, b), x, y = floats(game), np.array(best["x"]), np.array(best["y"])
    for mix, earned in ((x, a @ y), (y, x @ b)):
        weights = np.exp(precision * (earned - earned.max()))
        assert mix == pytest.approx(weights / weights.sum(), abs=1e-8)
