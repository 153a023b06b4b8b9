import numpy as np
import pytest

from solvers.linalg import simplex
from solvers.linalg.program import Basis, ExactBasis
from tests.support import concepts


class Dense:
    def __init__(self, objective, rows):
        self.objective, self.rows = objective.tolist(), rows.tolist()

    def row(self, name):
        return dict(enumerate(self.rows[name]))

    def negative_rows(self, z):
        products = (sum(row[at] * weight for at, weight in z.items()) for row in self.rows)
        return (name for name, product in enumerate(products) if product < 0)


@pytest.mark.parametrize("indices", [Basis([], []), Basis([1, 2], [0]), Basis([1, 2, 3], [0])])
@pytest.mark.parametrize("by_least_index", [False, True])
def test_it_reaches_the_optimum_from_any_basis(indices, by_least_index, monkeypatch):
    for rule in ("_primal", "_dual") if by_least_index else ():
        monkeypatch.setattr(simplex, rule, lambda *given: simplex._criss_cross(*given[:2]))  # noqa: SLF001
    for seed in range(40):
        objective, *rows = np.random.default_rng(seed).integers(-2, 3, (7, 6))
        rows = np.array(rows)
        rows[:, 5] = abs(rows[:, 5])  # so that something is feasible
        program = Dense(objective, rows)
        for z in simplex.improvements(program, ExactBasis(program, indices), None, lambda: None):
            weights = np.array([int(z.get(at, 0)) for at in range(6)])
            assert min(*weights, *rows @ weights) >= 0
        value = objective @ weights / weights.sum()
        assert value == pytest.approx(concepts.greatest(objective, rows.astype(float)), abs=1e-9)


@pytest.mark.parametrize("asked", ["weights", "reduced_costs"])
def test_a_wrong_solution_of_a_basis_proves_nothing(asked, monkeypatch):
    program = Dense(np.array([3, 1, 2]), np.array([[-1, 1, 0]]))
    basis = ExactBasis(program, Basis([0, 1], [0]))
    assert asked == "weights" or basis.weights
    monkeypatch.setattr("solvers.linalg.program.solve_with_denominator", lambda *_: ([9, -1], 1))
    with pytest.raises(ArithmeticError):
        getattr(basis, asked)
