"""A constant-sum game's equilibria pair any optimal x with any optimal y, so one leads to all."""

from collections.abc import Iterator

from solvers.bimatrix.algorithms.auto.first_equilibrium import exact_equilibrium
from solvers.bimatrix.algorithms.enumerate.exhaustive import Source, charged_vertices
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.polytopes import exact_origin
from solvers.bimatrix.proof.certificate import is_isolated
from solvers.bimatrix.proof.exact_measures import best_replies
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights
from solvers.kernels.arrays import Record

_PAIR_NS = 200_000


def by_optimal_faces(game: Game, seed: int, meter: Record) -> Source:
    x, y = yield from exact_equilibrium(game, seed, meter)  # not offered: it need not be extreme
    if is_isolated(game, x, y):
        yield Candidate((x, y), "enumerate")
        return
    row, column = players(game)
    ys: list[Weights] = []
    for strategy in _vertices(column, row, x, meter):
        ys += [strategy] if strategy else []
        yield None
    for strategy in _vertices(row, column, y, meter):
        yield None
        if strategy:
            for other in ys:
                meter["work_left"] -= _PAIR_NS
                yield Candidate((strategy, other), "enumerate")


def _vertices(
    own: Payoffs, opponent: Payoffs, other: Weights, meter: Record
) -> Iterator[Weights | None]:
    """Of the face on which only best replies to `other` are played, and it stays a best reply."""
    v, seen = exact_origin(opponent), set()
    zero = set(range(own.actions)) - set(best_replies(own, other))
    zero |= {own.actions + action for action, weight in enumerate(other) if weight}
    for at_vertex in charged_vertices(v, zero, meter):
        labels = frozenset(v.vanishing()) if at_vertex else None
        yield None if labels is None or labels in seen else v.weights()
        seen.add(labels)
