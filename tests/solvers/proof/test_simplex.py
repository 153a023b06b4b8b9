import numpy as np
import pytest

from solvers.proof.simplex import Corner, optimum
from tests.support import concepts


class Dense:
    def __init__(self, objective, rows):
        self.objective, self.rows = objective.tolist(), rows.tolist()

    def row(self, name):
        return dict(enumerate(self.rows[name]))

    def negative_rows(self, z):
        products = (sum(row[at] * weight for at, weight in z.items()) for row in self.rows)
        return (name for name, product in enumerate(products) if product < 0)


@pytest.mark.parametrize("corner", [Corner([], []), Corner([1, 2], [0]), Corner([1, 2, 3], [0])])
def test_it_reaches_the_optimum_from_any_corner(corner):
    for seed in range(40):
        objective, *rows = np.random.default_rng(seed).integers(-2, 3, (7, 6))
        rows = np.array(rows)
        rows[:, 5] = abs(rows[:, 5])  # so that something is feasible
        answers = list(optimum(Dense(objective, rows), corner, lambda: None))
        assert [optimal for _, optimal in answers] == [False] * (len(answers) - 1) + [True]
        for z, _ in answers:
            weights = np.array([int(z.get(at, 0)) for at in range(6)])
            assert min(*weights, *rows @ weights) >= 0
        value = objective @ weights / weights.sum()
        assert value == pytest.approx(concepts.greatest(objective, rows.astype(float)), abs=1e-9)
