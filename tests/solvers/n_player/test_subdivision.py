"""The bounds that interval search rests on. Each condition has a case that only it decides."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from solvers.kernels.subdivision import bounds
from solvers.kernels.subdivision.bounds import ERROR, GRAIN
from solvers.kernels.vectors.meter import new_meter
from solvers.n_player.enumeration import subdivision
from solvers.n_player.enumeration.subdivision import Forms, Subdivision, can_subdivide, system_of


def forms(sizes, equations, inequalities=()):
    own = ([np.array(form, object) for form in some] for some in (equations, inequalities))
    return Forms(sizes, *own)


def searched(given):
    search, meter = Subdivision(given), new_meter()
    meter["step_limit"] = meter["work_left"] = 10**9
    return search, [root.copy() for root in search.roots(meter, math.inf) if root is not None]


SEGMENT = system_of(forms((2,), [[-1, 1]], [[0, 0]]))  # one equation, and one inequality
SQUARE = system_of(forms((2, 2), [[[-1], [1]], [[-1, 1]]]))
# (x - 1/2)·(y - 1/2) = 1/16 and x = y, which hold at 1/4 and at 3/4: on planes of bisection.
TWO_ROOTS = forms((2, 2), [[[3, -5], [-5, 3]], [[0, -1], [1, 0]]])


def test_values_at_the_vertices_are_within_the_error_at_any_scale():
    rng, sizes = np.random.default_rng(0), (3, 2, 4)
    given = [rng.integers(-(10**9), 10**9, sizes).astype(object) * 7**k for k in range(0, 600, 100)]
    given[0][0, 0, 0] = 10**400  # beside which the rest underflow
    system = system_of(Forms(sizes, given, []))
    corners = np.vstack([np.eye(size, 4) for size in sizes])
    for start, size in [(0, 3), (3, 2), (5, 4)] * 25:
        bounds.bisect(corners, corners.copy(), *(start + rng.permutation(size)[:2]))
    values = np.empty_like(system.values)
    bounds.evaluate(system, corners, values, values.copy())
    worst = 0
    for vertex, own in enumerate(itertools.product(range(3), range(3, 5), range(5, 9))):
        for at, form in enumerate(given):
            true = form
            for corner in own:
                true = np.tensordot([*map(Fraction, corners[corner, : len(true)])], true, 1)
            worst = max(worst, abs(true / np.abs(form).max() - Fraction(values[vertex, at])))
    assert 0 < worst < ERROR / 16


@pytest.mark.parametrize(
    ("values", "form", "is_violated"),
    [
        ([1, 1], 0, True),
        ([-1, -1], 0, True),
        ([1, -1], 0, False),
        ([-1, 1], 0, False),
        ([1, ERROR], 0, False),
        ([-ERROR, -1], 0, False),
        ([1, 1], 1, True),
        ([-1, -1], 1, False),
        ([1, ERROR], 1, False),
    ],
)
def test_one_form_rules_out_a_region_only_beyond_the_error(values, form, is_violated):
    assert bounds.is_violated(SEGMENT, np.array([values, values], float).T, form) == is_violated


@pytest.mark.parametrize(
    ("equation", "weight", "inequality", "is_refuted"),
    [
        ([1, 1], 1, None, True),
        ([1, -1], 1, None, False),
        ([-1, 1], 1, None, False),
        ([1, ERROR], 1e9, None, False),  # the error grows with the weight
        ([-1, -ERROR], -1e9, None, False),
        ([1, -1], -1, [2, -0.5], True),
        ([1, -1], 0, [1, ERROR], False),  # the inequality has its own
        ([1, 1], math.inf, None, False),
        ([1, 1], math.nan, None, False),
    ],
)
def test_so_does_a_sum_of_forms(equation, weight, inequality, is_refuted):
    values = np.array([equation, inequality or [9, 9]], float).T
    weights = np.array([weight], float)
    assert bounds.is_refuted(SEGMENT, values, weights, 1 if inequality else -1) == is_refuted


@pytest.mark.parametrize(
    ("first", "second", "scale", "is_one_to_one"),
    [
        ([0, 0, 1, 1], [0, 1, 0, 1], 1, True),
        ([0, 0, 1, 1], [0, 1, 0, 1], ERROR, False),  # the slopes may be all error
        ([0, 0, 1, 1], [0, 1, 0, 1], math.nan, False),
        ([0, 0, 1, 1], [0, 0, 0, 0], 1, False),  # only the second row fails
        ([0, 0, 1, 1], [0, 1, 0, 0], 1, False),  # and only at the last vertices
        ([0, 1, 1, 2], [0, 1, 1, 2], 1, False),  # only entries off the diagonal
    ],
)
def test_a_region_has_at_most_one_solution_only_if_the_jacobian_stays_near_one_matrix(
    first, second, scale, is_one_to_one
):
    values = np.array([first, second], float).T * scale
    assert bounds.is_one_to_one(SQUARE, values, np.eye(2) / scale) == is_one_to_one


def test_a_cell_is_just_what_lies_above_its_floors():
    floors, corners = np.array([0.25, 0.5, 0, 0.125]), np.empty((4, 2))
    bounds.corners_above(SQUARE, floors, corners)
    assert corners.tolist() == [[0.5, 0.5], [0.25, 0.75], [0.875, 0.125], [0, 1]]
    assert bounds.lies_above(SQUARE, corners, floors)
    for raised in np.eye(4):
        assert not bounds.lies_above(SQUARE, corners, floors + GRAIN * raised)


def test_halves_cover_their_region_or_are_refused():
    corners, other = np.eye(2), np.empty((2, 2))
    assert bounds.bisect(corners, other, 0, 1)
    assert (corners.tolist(), other.tolist()) == ([[0.5, 0.5], [0, 1]], [[1, 0], [0.5, 0.5]])
    assert not bounds.bisect(np.array([[0, 1], [GRAIN, 1 - GRAIN]]), other, 0, 1)


def test_the_error_bound_is_not_used_past_its_size():
    assert can_subdivide(Forms((32, 32), [], [])) and not can_subdivide(Forms((33, 32), [], []))


@pytest.mark.parametrize("parts", [4, 16, 1000])
def test_each_root_gets_one_cell_which_holds_no_other(parts):
    near, far = parts**2 - 4, -(parts**2) - 4
    search, roots = searched(forms((2, 2), [[[near, far], [far, near]], [[0, -1], [1, 0]]]))
    assert search.is_settled
    assert sorted(root[0] for root in roots) == pytest.approx([0.5 - 1 / parts, 0.5 + 1 / parts])
    holds = [[all(root >= floors) for root in roots] for floors in search.cells]
    assert holds == [[True, False], [False, True]]


def test_a_root_that_breaks_an_inequality_gets_none():
    search, roots = searched(TWO_ROOTS._replace(inequalities=[np.array([[-1], [1]], object)]))
    assert search.is_settled and [root[1] for root in roots] == pytest.approx([0.25])


@pytest.mark.parametrize("first", [[[1, -1], [-1, 1]], [[0, 0], [0, 0]]])
def test_a_double_root_and_a_continuum_are_not_settled(first):
    search, _ = searched(forms((2, 2), [first, [[0, -1], [1, 0]]]))
    assert search.is_stuck and not search.is_settled


@pytest.mark.parametrize("limit", ["_MOST_CELLS", "_CUTS_PER_UNKNOWN"])
def test_nor_is_a_search_that_runs_out_of_room(limit, monkeypatch):
    monkeypatch.setattr(subdivision, limit, 1)
    assert not searched(TWO_ROOTS)[0].is_settled
