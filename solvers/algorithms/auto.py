"""The portfolio that needs no advice."""

from solvers.algorithms.lh import LemkeHowson, LhOptions
from solvers.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions
from solvers.game import Game
from solvers.portfolio import Member, Portfolio
from solvers.search import Options


class Auto(Portfolio):
    def __init__(self, game: Game, options: Options, seed: int, exact: bool) -> None:
        one_path = LhOptions(label=seed % sum(game.shape))
        super().__init__(
            {
                "rrlh": Member(lambda: RestartedLemkeHowson(game, RrlhOptions(), seed, exact)),
                "lh": Member(lambda: LemkeHowson(game, one_path, seed, exact)),
            }
        )

    def choose(self) -> Member | None:
        return self.fairest({"rrlh": 1, "lh": 1})
