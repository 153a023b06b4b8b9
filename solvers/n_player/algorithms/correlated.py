"""The best correlated equilibrium of many players: the same program, with more rows."""

from functools import partial

from solvers.bimatrix.algorithms.correlated.search import Correlate, CorrelatedOptions, improve
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.n_player.game import NPlayerGame, sides_of


class ManyCorrelate(Correlate):
    def task(self) -> BackgroundTask:
        return partial(_correlate, self._game, self._options)


def _correlate(game: NPlayerGame, options: CorrelatedOptions, channel: Channel) -> None:
    improve(sides_of(game).tables, options, {}, channel)
