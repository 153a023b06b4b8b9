"""From an equilibrium of three or more players to one in which no strategy is weakly dominated.

Pure equilibria come first: those that last longest as weakly dominated actions are removed again
and again, and of those, the one whose actions do best against even play. Otherwise it solves games
in which the players expect mistakes (`perturbed.py`).
"""

import contextlib
import math
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from solvers.core.candidate import Candidate
from solvers.core.profile import Profile
from solvers.core.rationals import Weights
from solvers.engine.refinement import OutOfEffort
from solvers.engine.search import Search
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.n_player.algorithms import warm_start
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.perturbed import near_perturbed
from solvers.n_player.algorithms.pure import actions_at, as_flat, stable_outcomes
from solvers.n_player.certificate import Requirements
from solvers.n_player.dominance import rounds_of_removal
from solvers.n_player.game import NPlayerGame, tensors_of
from solvers.n_player.judging import Refined, profile_of
from solvers.n_player.tensors import PayoffTensors
from solvers.n_player.trembles import Allowance, tremble_for
from solvers.n_player.undominated import Doubt, doubts_about

_MOST_PAYOFFS_OF_SMALL = 10**6
_EFFORT_FOR_SMALL_NS, _LEAST_NS, _LATER_ROUNDS_NS = 10**9, 10**8, 5 * 10**7
_READING_NS = 10  # for each payoff, which any first answer has cost
_TRY_NS, _OUTCOME_NS = 250_000, 30  # for each pure equilibrium tried, and each one left
_MOST_TRIES = 24  # perturbed games, unless the effort is unbounded


def start_refining(
    game: NPlayerGame, first: Profile, seed: int, effort_ns: float, is_symmetric: bool = False
) -> "Refine":
    if _payoff_count(game) <= _MOST_PAYOFFS_OF_SMALL:
        effort_ns += _EFFORT_FOR_SMALL_NS
    else:
        effort_ns += max(_LEAST_NS, _READING_NS * _payoff_count(game))
    refiner = _Refiner(game, seed, effort_ns, Requirements(is_symmetric=is_symmetric))
    return Refine(refiner.turns(first))


def _payoff_count(game: NPlayerGame) -> int:
    return len(game.shape) * game.size


class Refine(Search):
    movable = False

    def __init__(self, turns: Iterator[list[Candidate]]) -> None:
        super().__init__()
        self._turns = turns

    def work(self) -> list[Candidate]:
        self.meter["steps"] += 1
        candidates = next(self._turns, None)
        self.exhausted = candidates is None or bool(candidates)
        return candidates or []


class _Refiner:
    """Its generators yield between pieces of work, so that other jobs get their turns."""

    def __init__(
        self, game: NPlayerGame, seed: int, effort_ns: float, requirements: Requirements
    ) -> None:
        self._game, self._tensors, self._seed = game, tensors_of(game), seed
        self._allowance, self._requirements = Allowance(effort_ns), requirements
        self._spend = self._allowance.spend
        self._failed: set[tuple[int, tuple[int, ...]]] = set()  # players, with their supports

    def turns(self, first: Profile) -> Iterator[list[Candidate]]:
        with contextlib.suppress(OutOfEffort):
            for profile in self._equilibria(first):
                yield self._refined(profile) if profile else []

    def _refined(self, profile: Profile) -> list[Candidate]:
        trembles: dict[int, Weights] = {}
        for doubt in doubts_about(self._tensors, profile):
            if (found := self._tremble(doubt)) is None:
                return []
            trembles[doubt.player] = found
        return [Candidate(None, profile.found_by, Refined(profile, trembles))]

    def _tremble(self, doubt: Doubt) -> Weights | None:
        if (key := (doubt.player, doubt.support)) not in self._failed:
            if not isinstance(found := tremble_for(self._tensors, doubt, self._spend), str):
                return found
            self._failed.add(key)
        return None

    def _equilibria(self, first: Profile) -> Iterator[Profile | None]:
        is_pure = all(mix.count(0) == len(mix) - 1 for mix in first.strategies)
        is_large = _payoff_count(self._game) > _MOST_PAYOFFS_OF_SMALL
        if first.found_by == warm_start.NAME or is_large or not is_pure:
            yield first
        if is_large:  # removal would take several times as long as the first answer did
            yield from self._pure([[*map(np.arange, self._tensors.shape)]])
        rounds = yield from self._rounds()
        yield from self._pure(rounds)
        yield first
        finisher = Finisher(self._tensors, self._requirements)
        for number in count() if self._allowance.most_ns == math.inf else range(_MOST_TRIES):
            # Only the first round's removals are sure to leave the mistakes' best replies in.
            kept = rounds[0 if number else -1]
            for candidate in near_perturbed(finisher, kept, self._seed, number, self._spend):
                profile = candidate and profile_of(self._game, candidate)
                yield profile if profile and profile.certified else None

    def _rounds(self) -> Generator[None, None, list[list[Ints]]]:
        rounds, until = [], math.inf
        for left in rounds_of_removal(self._tensors, self._spend):
            rounds.append(left)
            until = min(until, self._allowance.spent_ns + _LATER_ROUNDS_NS)
            yield None
            if self._allowance.spent_ns > until:
                break
        return rounds

    def _pure(self, rounds: list[list[Ints]]) -> Iterator[Profile]:
        """Those that are left after the first round, the likeliest first."""
        tensors = self._tensors
        found = stable_outcomes(tensors, self._requirements.is_symmetric)
        lasts, merits = np.full(len(found), len(rounds)), np.zeros(len(found))
        for player, table in enumerate(tensors.tables):
            check_cancelled()
            kept = np.concatenate([left[player] for left in rounds])
            actions = _actions_of(tensors, player, found)
            lasts = np.minimum(lasts, np.bincount(kept, minlength=table.actions)[actions])
            merits += table.scaled.mean(axis=0)[actions]  # from 1 to 2
        merits = np.where(lasts, merits + 2 * len(tensors.shape) * lasts, 0)
        while merits.any():
            self._spend(_TRY_NS + _OUTCOME_NS * len(found))
            actions = actions_at(tensors, found[merits.argmax()])
            yield profile_of(self._game, Candidate(as_flat(tensors, actions), "pure"))
            for player, action in enumerate(actions.tolist()):
                if (player, (action,)) in self._failed:
                    merits[_actions_of(tensors, player, found) == action] = 0


def _actions_of(tensors: PayoffTensors, player: int, outcomes: Ints) -> Ints:
    return outcomes // math.prod(tensors.shape[player + 1 :]) % tensors.shape[player]
