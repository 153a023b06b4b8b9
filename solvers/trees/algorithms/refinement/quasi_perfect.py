"""A quasi-perfect equilibrium of a stage of two players, as trembles."""

from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeVar

import numpy as np
from gmpy2 import mpq

from solvers.engine.search import seeded
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.trees.series import NONE_FALLS, blocking_place, step_along
from solvers.linalg.sparse import Row, power_of_epsilon, solve_by_powers
from solvers.linalg.sparse_basis import Singular, SparseBasis
from solvers.trees.algorithms.exact_lemke import follow_exactly
from solvers.trees.algorithms.lemke import Lcp, follow, pivot_cost
from solvers.trees.algorithms.polyhedron import Polyhedron
from solvers.trees.algorithms.programs import minimax_cost, moves_above_floors
from solvers.trees.judging import evaluate
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles

T = TypeVar("T")
Attempt = Generator[int, None, Trembles | None]  # it yields the estimated nanoseconds of its work
Start = Generator[int, None, Ints | None]  # likewise, and returns a complementary basis

_MOST_FOR_EXACT = 30  # sequences, up to which rationals are quicker than setting floats up
_MOST_COEFFICIENTS = 3 * 10**7  # of all the polynomials in floats
_NEARLY_OPPOSED = 0.25  # the range of the sum of both players' scaled payoffs, as with a rake
_FLOORS = (0.03, 0.01, 0.1)  # for each move, as a share of its weight in even play
_EXACT_NS = 60_000  # for each sequence, to solve for the polynomials and check their trembles
_SLIP = 1e-3  # added to each probability of the prior
_ROUNDED_ZERO = 1e-11


def attempts(game: SequenceForm, near: Floats, seed: int) -> Iterator[Attempt]:
    """Each starts from the behaviour `near`. Those in floats may fail, or give trembles that the
    checker refuses. The last is exact, and does neither."""
    lcp = Lcp([Polyhedron(game, 0), Polyhedron(game, 1)])
    prior = game.behaviour_of(near + _SLIP)
    fits = len(lcp.partners) * game.depths.max() <= _MOST_COEFFICIENTS
    if fits and game.count > _MOST_FOR_EXACT:
        rng = seeded(seed, 4)
        if np.ptp(game.leaf_payoffs.scaled.sum(axis=1)) <= _NEARLY_OPPOSED:
            yield from (_in_floats(lcp, _by_program(lcp, floor), rng) for floor in _FLOORS)
        for start in (prior, near, prior, game.uniform()):
            path = _costed(follow(lcp, start, rng, _cutoff(game)), lambda _: pivot_cost(game))
            yield _in_floats(lcp, path, rng)
    yield _exactly(lcp, prior)


def _cutoff(game: SequenceForm) -> int:
    return 50 + 10 * game.count


def _by_program(lcp: Lcp, floor: float) -> Start:
    """The minimax basis for a small but real ε is close to the one that is wanted."""
    game = lcp.game
    yield minimax_cost(game)
    floors = evaluate(game, game.uniform()).realization_plan * floor**game.depths
    moves = moves_above_floors(lcp.polyhedra[0], np.where(game.depths, floors, 0), lambda _: None)
    if moves is None or len(basic := lcp.starting_basis(moves)) != lcp.rows:
        return None
    return basic


def _exactly(lcp: Lcp, prior: Floats) -> Attempt:
    path = follow_exactly(lcp, evaluate(lcp.game, prior).shortfalls, trembles=True)
    weights = yield from _costed(path, lambda products: 5000 + 400 * products)
    return _leading_terms(lcp.game, weights)


def _in_floats(lcp: Lcp, start: Start, rng: np.random.Generator) -> Attempt:
    yield _EXACT_NS * lcp.game.count  # first, so that what cannot be finished is not begun
    game, basic = lcp.game, (yield from start)
    if basic is not None:
        path = _raise_to_floors(lcp, basic, rng, _cutoff(game))
        basic = yield from _costed(path, lambda _: pivot_cost(game))
    if basic is None:
        return None
    powers = [*map(power_of_epsilon, range(game.depths.max() + 2))]
    weights = []
    for polyhedron, basis in zip(lcp.polyhedra, lcp.bases(basic), strict=True):
        solutions = solve_by_powers([*polyhedron.trembling_rows(basis).values()], powers)
        solved = [*zip(powers, solutions, strict=True)]
        for column in range(polyhedron.plan_columns):
            weights.append({power: terms[column] for power, terms in solved if terms.get(column)})
    return _leading_terms(game, weights)


def _costed(path: Generator[Any, None, T], cost: Callable[[Any], int]) -> Generator[int, None, T]:
    while True:
        try:
            work = next(path)
        except StopIteration as end:
            return end.value
        yield cost(work)


def _raise_to_floors(
    lcp: Lcp, basic: Ints, rng: np.random.Generator, cutoff: int
) -> Generator[None, None, Ints | None]:
    """Lemke's algorithm, from a basis that is right if ε is 0 to one that is right if it is tiny.

    An artificial variable, in the place of the progress, lifts whatever is below its floor, and the
    path ends when it leaves. In a constant-sum game it must. In another it may end on a ray.
    """
    artificial = lcp.progress
    try:
        basis, series = _start(lcp, basic, rng)
        entering = artificial
        for _ in range(cutoff):
            yield
            rates = basis.rates(entering)
            if entering == artificial:  # it rises until the lowest is at zero
                place = blocking_place(series, basis.basic, -rates, lcp.partners, artificial)
                if place == NONE_FALLS or next(filter(None, series[basis.basic[place]])) > 0:
                    return basis.basic
            else:
                place = blocking_place(series, basis.basic, rates, lcp.partners, artificial)
                if place == NONE_FALLS:
                    return None
            step_along(series, basis.basic, rates, place, entering)
            if (leaving := basis.pivot(entering, place, rates)) == artificial:
                return basis.basic
            entering = lcp.partners[leaving]
    except Singular:
        pass
    return None


def _start(lcp: Lcp, basic: Ints, rng: np.random.Generator) -> tuple[SparseBasis, Floats]:
    """The basis with the artificial variable's column, and each variable's polynomial."""
    game, count = lcp.game, len(lcp.partners)
    right = np.zeros(lcp.rows)
    right[[*lcp.row_starts]] = 1
    basis, series = lcp.factored(basic, 0 * right, right), np.zeros((count, game.depths.max() + 3))
    series[basis.basic, 0] = basis.values
    for depth in range(game.depths.max() + 1):
        floors = np.zeros(count)
        floors[lcp.weights[game.depths == depth]] = 1
        taken = lcp.left_side(floors) - (right if depth == 0 else 0)
        series[basis.basic, depth + 1] = basis.solved(-taken)
    series[np.abs(series) < _ROUNDED_ZERO] = 0
    series[basic, -1] = 1 + rng.random(len(basic))
    leading = series[np.arange(count), (series != 0).argmax(axis=1)]
    lifts = np.where((lcp.partners >= 0) & (leading < 0), 1 + rng.random(count), 0)
    return lcp.factored(basic, -lcp.left_side(lifts), right), series


def _leading_terms(game: SequenceForm, above_floors: list[Row]) -> Trembles:
    """A move's chance is its sequence's weight over its parent's."""
    terms = []
    for weight, depth in zip(above_floors, game.depths.tolist(), strict=True):
        floor = power_of_epsilon(depth + 1)
        weight = weight | {floor: weight.get(floor, 0) + mpq(1)}
        power = max((power for power, coefficient in weight.items() if coefficient), default=floor)
        terms.append((weight[power] or mpq(-1), power_of_epsilon(0) - power))
    coefficients, orders = [mpq(1)] * game.count, [0] * game.count
    for parent, first, stop in game.sets.tolist():
        for move in range(first, stop):
            coefficients[move] = terms[move][0] / terms[parent][0]
            orders[move] = terms[move][1] - terms[parent][1]
    return Trembles(coefficients, orders)
