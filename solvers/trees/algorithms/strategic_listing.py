"""Listing the equilibria of a reduced strategic form, whether of a tree or of one stage."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from solvers.bimatrix.algorithms.enumerate.search import Enumerate, EnumerateOptions
from solvers.bimatrix.game import Game
from solvers.bimatrix.judging import judge as judge_of_two
from solvers.core.candidate import Candidate, Verdict
from solvers.core.exact_profile import flat_of, weights_of
from solvers.core.limits import Limits
from solvers.core.profile import Profile
from solvers.core.rationals import probabilities
from solvers.engine.precision import Precision
from solvers.n_player.algorithms.listing import NPlayerListing
from solvers.n_player.game import tensors_of
from solvers.n_player.judging import judge as judge_of_many
from solvers.trees.game import strategic_game
from solvers.trees.sequences import SequenceForm
from solvers.trees.strategic import ReducedForm

LISTABLE = Limits(max_cells=10**6, max_actions=10**4)


class StrategicListing:
    """If at most two players have a choice, theirs is a matrix game, and its list is of the extreme
    equilibria. Otherwise the list has only those that are proved in exact fractions."""

    def __init__(
        self,
        game: SequenceForm,
        players: list[str],
        options: EnumerateOptions,
        seed: int,
        precision: Precision = Precision.FLOAT,
    ) -> None:
        self._reduced = reduced = ReducedForm(game, LISTABLE)
        by_choice = sorted(range(game.players), key=lambda player: reduced.shape[player] == 1)
        self.is_of_two = sum(count > 1 for count in reduced.shape) <= 2
        self._pair = sorted(by_choice[:2])
        self._game: Any
        if self.is_of_two and game.players > 2:
            shape = [reduced.shape[player] for player in self._pair]
            a, b = (
                reduced.payoffs(p).rearranged(lambda own: own.reshape(shape)) for p in self._pair
            )
            self._game = Game(a, b, _limits=LISTABLE)
        else:
            self._game = strategic_game(reduced, players)
        self.search: Enumerate | NPlayerListing
        self._judge: Callable[[Any, Any, str, None], Iterator[Verdict]]
        if self.is_of_two:
            self.search, self._judge = Enumerate(self._game, options, seed, precision), judge_of_two
        else:
            self.search = NPlayerListing(self._game, options, seed, is_of_tree=True)
            self._judge = judge_of_many

    def take(self, candidates: list[Candidate]) -> Sequence[Profile]:
        """Judge what the search has offered. Returns the equilibria that it has newly listed."""
        before = len(self.search.equilibria)
        for candidate in candidates:
            for profile, is_equilibrium in self._judge(self._game, candidate, "auto", None):
                if is_equilibrium:
                    self.search.prefers(profile)
        return self.search.equilibria[before:]

    def realization_plan(self, equilibrium: Profile) -> list[mpq]:
        exact = equilibrium.exact
        assert exact
        if self.is_of_two:
            own = dict(zip(self._pair, map(probabilities, weights_of(exact)), strict=False))
            mixes = [own.get(player, [1]) for player in range(len(self._reduced.shape))]
        else:
            mixes = [[*flat_of(exact)[part]] for part in tensors_of(self._game).parts]
        return [*map(mpq, self._reduced.realization_plan(mixes))]
