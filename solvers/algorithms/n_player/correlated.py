"""The best correlated equilibrium of many players: the same program, with more rows."""

from functools import partial

from solvers.algorithms.correlated.search import Correlate, CorrelatedOptions, improve
from solvers.games.n_player.game import NPlayerGame, numbers_of, sides_of
from solvers.searching.apart.channel import Channel, Errand


class ManyCorrelate(Correlate):
    def fits_a_thread(self) -> bool:
        return self._game.size <= self.most_cells_on_thread and numbers_of(self._game).is_short()

    def errand(self) -> Errand:
        return partial(_correlate, self._game, self._options)


def _correlate(game: NPlayerGame, options: CorrelatedOptions, channel: Channel) -> None:
    improve(sides_of(game).tables, options, {}, channel)
