"""One exact equilibrium, for an algorithm that builds on it and does not offer it."""

from collections.abc import Callable, Generator

from solvers.bimatrix.algorithms.auto.escalation import any_equilibrium
from solvers.bimatrix.game import Game
from solvers.bimatrix.proof.certificate import candidate_at
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.core.rationals import Weights
from solvers.kernels.arrays import Record
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.kernels.vectors.meter import new_meter

Strategies = tuple[Weights, Weights]
_LEAST_TURN_NS = 200_000


def exact_equilibrium(game: Game, seed: int, meter: Record) -> Generator[None, None, Strategies]:
    """Yields after each turn, and returns the equilibrium."""
    search = any_equilibrium(game, seed)
    while True:
        before = search.steps
        candidates = search.advance(int(meter["step_limit"] - meter["steps"]))
        meter["steps"] += search.steps - before
        meter["work_left"] -= max(search.last_cost, _LEAST_TURN_NS)
        for (x, y), found_by, bases in candidates:
            if bases and (solved := candidate_at(game, bases, found_by)):
                x, y = solved.strategies
            is_exact = isinstance(x, list) and isinstance(y, list)
            if is_exact and measure_exactly(game, list(x), list(y), found_by).certified:
                return list(x), list(y)
            search.floats_failed |= bool(bases)
        yield None


def equilibrium_while(game: Game, seed: int, may_go_on: Callable[[], bool]) -> Strategies | None:
    """For a background task. `may_go_on` is asked after each turn."""
    meter = new_meter()
    meter["step_limit"] = UNLIMITED
    turns = exact_equilibrium(game, seed, meter)
    try:
        while next(turns) or may_go_on():
            pass
    except StopIteration as end:
        return end.value
    return None
