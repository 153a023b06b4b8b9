"""A constant-sum game's equilibria pair any optimal x with any optimal y, so one leads to all."""

from collections.abc import Generator, Iterator
from typing import cast

from solvers.algorithms.auto.ladder import any_equilibrium
from solvers.algorithms.enumerate.exhaustive import Source, charged_vertices
from solvers.games.game import Game, players
from solvers.games.payoffs import Payoffs
from solvers.games.profile import Weights
from solvers.kernels.arrays import Record
from solvers.proof.candidate import Candidate
from solvers.proof.certificate import candidate_at, is_isolated
from solvers.proof.exact_measures import best_replies, measure_exactly
from solvers.searching.exact_vertex import ExactVertex
from solvers.searching.polytopes import origin
from solvers.searching.precision import Precision

_PAIR_NS = 200_000


def by_optimal_faces(game: Game, seed: int, meter: Record) -> Source:
    x, y = yield from _one_equilibrium(game, seed, meter)
    if is_isolated(game, x, y):
        yield Candidate(x, y, "enumerate")
        return
    row, column = players(game)
    ys: list[Weights] = []
    for strategy in _vertices(column, row, x, meter):
        ys += [strategy] if strategy else []
        yield None
    for strategy in _vertices(row, column, y, meter):
        yield None
        for other in ys if strategy else ():
            meter["work_left"] -= _PAIR_NS
            yield Candidate(cast(Weights, strategy), other, "enumerate")


def _one_equilibrium(
    game: Game, seed: int, meter: Record
) -> Generator[Candidate | None, None, tuple[Weights, Weights]]:
    """It need not be extreme, so it is not offered."""
    search = any_equilibrium(game, seed)
    while True:
        before = search.steps
        candidates = search.advance(int(meter["step_limit"] - meter["steps"]))
        meter["steps"] += search.steps - before
        meter["work_left"] -= max(search.last_cost, _PAIR_NS)
        for x, y, found_by, bases in candidates:
            if bases:
                x, y, *_ = candidate_at(game, *bases, found_by) or (x, y)
            is_exact = isinstance(x, list) and isinstance(y, list)
            if is_exact and measure_exactly(game, list(x), list(y), found_by).certified:
                return list(x), list(y)
            search.floats_failed |= bool(bases)
        yield None


def _vertices(
    own: Payoffs, opponent: Payoffs, other: Weights, meter: Record
) -> Iterator[Weights | None]:
    """Of the face on which only best replies to `other` are played, and it stays a best reply."""
    v, seen = cast(ExactVertex, origin(opponent, Precision.EXACT)), set()
    zero = set(range(own.actions)) - set(best_replies(own, other))
    zero |= {own.actions + action for action, weight in enumerate(other) if weight}
    for at_vertex in charged_vertices(v, zero, meter):
        labels = frozenset(v.vanishing()) if at_vertex else None
        yield None if labels is None or labels in seen else v.weights()
        seen.add(labels)
