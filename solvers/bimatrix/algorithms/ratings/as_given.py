"""Ratings of a table that is taken as exact: against its maximum-entropy equilibrium."""

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.algorithms.auto.first_equilibrium import equilibrium_while
from solvers.bimatrix.algorithms.max_entropy.search import ratings_against
from solvers.bimatrix.algorithms.max_entropy.subsets import most_entropy
from solvers.bimatrix.algorithms.ratings.entrants import merged_columns, merged_rows
from solvers.bimatrix.algorithms.ratings.sampling import Estimates
from solvers.bimatrix.game import Game, matrices_of, players
from solvers.bimatrix.proof.uniqueness import is_clearly_unique
from solvers.core.number_array import Numbers
from solvers.core.rationals import Weights, rounded
from solvers.engine.background.channel import Channel
from solvers.interrupt import check_cancelled
from solvers.linalg.affine import spread


def rate_as_given(game: Game, is_scaled: bool, seed: int, channel: Channel) -> None:
    """Copies are merged first. Each message is the ratings, and 0 for the number of draws."""
    if is_scaled:
        game = Game(_scaled(matrices_of(game)[0], game.minimize), minimize=game.minimize)
    payoffs = matrices_of(game)[0]
    rows, columns = merged_rows(payoffs), merged_columns(payoffs)
    distinct = payoffs.rearranged(lambda table: table[np.ix_(rows.kept, columns.kept)])
    merged = Game(distinct, minimize=game.minimize)

    def report(x: Weights, y: Weights) -> None:
        row, column = players(game)
        estimates = Estimates(
            ratings_against(row, spread(y, columns.kept.tolist(), game.shape[1])),
            ratings_against(column, spread(x, rows.kept.tolist(), game.shape[0])),
            rows.shared(np.array(rounded(x))),
            None,
            None,
        )
        channel.send("message", (estimates, 0))

    if pair := equilibrium_while(merged, seed, channel.step):
        report(*pair)
        if not is_clearly_unique(merged, *pair):
            report(*most_entropy(merged, pair, channel.step)[0])


def _scaled(payoffs: Numbers, are_costs: bool) -> list[tuple[mpq, ...]]:
    """Each column from 0 to 1. In one that tells no row from another, all are as good as can be."""
    columns = []
    for column in payoffs.rearranged(np.transpose).unstacked():
        check_cancelled()
        values = column.exact()
        low, span = min(values), max(values) - min(values)
        columns.append(
            [(value - low) / span if span else mpq(int(not are_costs)) for value in values]
        )
    return [*zip(*columns, strict=True)]
