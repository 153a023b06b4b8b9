"""The best correlated equilibrium of three or more players: the same program, with more rows."""

from functools import partial

from solvers.bimatrix.algorithms.correlated.search import Correlate, CorrelatedOptions, improve
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.n_player.game import NPlayerGame, tensors_of


class NPlayerCorrelate(Correlate):
    def task(self) -> BackgroundTask:
        return partial(_correlate, self._game, self._options)


def _correlate(game: NPlayerGame, options: CorrelatedOptions, channel: Channel) -> None:
    improve(tensors_of(game).tables, options, {}, channel)
