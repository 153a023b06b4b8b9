"""The list of equilibria, for an algorithm that must compare them all before it calls one best."""

from collections.abc import Callable

from solvers.bimatrix.algorithms.enumerate.search import Enumerate, EnumerateOptions, Enumeration
from solvers.bimatrix.dominance import undominated
from solvers.bimatrix.game import Game
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.engine.precision import Precision
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.kernels.vectors.meter import QUANTUM_NS

_EFFORT_NS = 5 * 10**9  # enough for most games of 24 actions each
_MOST_ACTIONS = 36  # with more, there is no hope of an end


def listed_while(game: Game, seed: int, may_go_on: Callable[[], bool]) -> Enumeration:
    """For a background task. It may not be `complete`. `may_go_on` is asked after each turn."""
    search, spent = Enumerate(game, EnumerateOptions(), seed, Precision.FLOAT), 0
    effort = _EFFORT_NS if min(map(len, undominated(game))) <= _MOST_ACTIONS else 0
    while not search.exhausted and spent < effort and may_go_on():
        for (x, y), found_by, _ in search.advance(UNLIMITED - search.steps):
            is_exact = isinstance(x, list) and isinstance(y, list)
            if is_exact and (found := measure_exactly(game, [*x], [*y], found_by)).certified:
                search.prefers(found)
        spent += max(search.last_cost, QUANTUM_NS // 4)
    return search.findings()
