"""The portfolio that needs no advice (this project's own). docs/algorithms.md explains the shares.

Invariant: one path is never restarted and never loses its turns, which keeps `auto` complete.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from solvers.algorithms.anneal import Anneal, AnnealOptions
from solvers.algorithms.auto.centroid import CentroidPath
from solvers.algorithms.auto.reduction import Reduction
from solvers.algorithms.auto.shortcuts import FullSupport, PureScan
from solvers.algorithms.lh import LemkeHowson, LhOptions
from solvers.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions
from solvers.games.game import Game, players
from solvers.proof.candidate import Candidate
from solvers.searching.portfolio import Member, Portfolio
from solvers.searching.search import Options, Search

_RRLH, _ANNEAL = RrlhOptions(), AnnealOptions()
_SAMPLED_ACTIONS = 200
_LARGEST_FOR_PATHS = 175
_SHORT_PATH_TURNS, _LONG_PATH_TURNS = 150, 600
_OPPOSED, _UNOPPOSED, _CONSTANT_SUM = -0.84, -0.38, -0.999_999


class Auto(Portfolio):
    def __init__(self, game: Game, seed: int, exact: bool, reduces: bool = True) -> None:
        self._game = game
        builders: dict[str, Callable[[], Search]] = {
            "pure": partial(PureScan, game, exact),
            "rrlh": partial(RestartedLemkeHowson, game, _RRLH, seed, exact),
            "full support": partial(FullSupport, game, exact),
        }
        if exact:
            label = seed % sum(game.shape)
            builders["path"] = partial(LemkeHowson, game, LhOptions(label=label), seed, exact)
        else:
            builders["path"] = partial(CentroidPath, game, seed)
            builders["walk"] = partial(Anneal, game, _ANNEAL, seed, exact)
        if reduces:
            builders["reduced"] = partial(
                Reduction, game, partial(Auto, seed=seed, exact=exact, reduces=False)
            )
        super().__init__({name: Member(build) for name, build in builders.items()})

    def choose(self) -> Member | None:
        members = self.members
        if not members["pure"].exhausted:
            return members["pure"]
        for name in ("rrlh", "path"):
            if not members[name].turns:
                return members[name]
        # These two scan the whole game, so they wait until about as much has been spent on paths.
        if members["rrlh"].turns + members["path"].turns > 1 + self._game.A.size // 10_000:
            for name in ("reduced", "full support"):
                if name in members and not members[name].exhausted:
                    return members[name]
        return self.fairest(self._shares())

    def _shares(self) -> dict[str, float]:
        members = self.members
        if "walk" not in members:
            return {"rrlh": 1, "path": 1}
        if members["path"].exhausted:
            return {"rrlh": 1, "walk": 3}
        if self._correlation < _CONSTANT_SUM:
            return {"path": 1}
        if self._correlation < _OPPOSED:
            return {"path": 3, "walk": 1}
        if self._correlation > _UNOPPOSED:
            return {"rrlh": 4, "path": 1, "walk": 1}
        # Paths lengthen with the game faster than the walk slows, and a long one promises little.
        turns = members["path"].turns
        if min(self._game.shape) > _LARGEST_FOR_PATHS:
            walk = 36 if turns < _SHORT_PATH_TURNS // 3 else 240
        else:
            walk = 4 if turns < _SHORT_PATH_TURNS else 12 if turns < _LONG_PATH_TURNS else 120
        return {"rrlh": 1, "path": 12, "walk": walk}

    @cached_property
    def _correlation(self) -> float:
        """Of the two players' payoffs, over an even sample of the cells."""
        rows, columns = (slice(0, n, 1 + n // _SAMPLED_ACTIONS) for n in self._game.shape)
        a, b = (
            players(self._game).row.scaled[columns, rows].T,
            players(self._game).column.scaled[rows, columns],
        )
        a, b = (a - a.mean()).ravel(), (b - b.mean()).ravel()
        return float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1))

    def work(self) -> list[Candidate]:
        candidates = super().work()
        # One lost path among millions of pivots is no reason to give exact pivoting half the time.
        failed = {name for name, m in self.members.items() if m.search and m.search.floats_failed}
        self.floats_failed |= failed >= {"rrlh", "path"} or "reduced" in failed or self.exhausted
        return candidates


def start_auto(game: Game, options: Options, seed: int, exact: bool) -> Search:
    return Auto(game, seed, exact)
