import numpy as np

from solvers.linalg.independent import column_basis, earliest_columns, nonsingular_square


def test_the_earliest_independent_candidates_are_chosen():
    matrix = np.array([[1.0, 2, 0, 1], [1, 2, 1, 0], [0, 0, 0, 0]])
    chosen, span = earliest_columns(matrix, np.array([1, 0, 3, 2]))
    assert chosen == [1, 3]
    assert np.allclose(span.T @ span, np.diag([1, 1, 0]))


def test_a_column_that_differs_beyond_floats_is_independent():
    integers = np.array([[10**30, 10**30, 10**30], [10**30, 10**30, 10**30 + 1]], object)
    assert column_basis(integers, np.ones((2, 3)), first=1) == [1, 2]


def test_a_square_is_nonsingular_in_every_matrix_of_the_stack():
    copied_row = [[2.0, 1, 0], [2, 1, 0], [0, 1, 1]]
    zero_column = [[0.0, 1, 0], [0, 0, 1], [0, 1, 3]]
    assert nonsingular_square(np.array([copied_row])) == ([0, 2], [0, 1])
    assert nonsingular_square(np.array([copied_row, zero_column])) == ([0, 2], [1, 2])
    assert nonsingular_square(np.zeros((1, 2, 0))) == ([], [])
