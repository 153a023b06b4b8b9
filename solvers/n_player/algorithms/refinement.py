"""From an equilibrium of three or more players to one in which no strategy is weakly dominated.

Pure equilibria come first: those that last longest as weakly dominated actions are removed again
and again, and of those, the one whose actions do best against even play. Otherwise it solves
perturbed games, in which each player partly expects mistakes, as near the end of Harsanyi's tracing
procedure (1975). Their equilibria play only best replies to a fully mixed belief, and so does any
equilibrium of the true game that keeps to their supports.
"""

import contextlib
import math
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from solvers.core.candidate import Candidate
from solvers.core.number_array import Numbers
from solvers.core.payoffs import joint
from solvers.core.profile import Profile
from solvers.core.rationals import Weights
from solvers.engine.refinement import OutOfEffort
from solvers.engine.search import Search, seeded
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms import warm_start
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.paths import Paths
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.algorithms.pure import as_flat, pure_equilibria
from solvers.n_player.certificate import Requirements, is_equilibrium
from solvers.n_player.dominance import rounds_of_removal
from solvers.n_player.game import NPlayerGame, tensors_of
from solvers.n_player.judging import Refined, profile_of
from solvers.n_player.tensors import PayoffTensors
from solvers.n_player.trembles import tremble_for
from solvers.n_player.undominated import Doubt, doubts_about

_NAME = "refine"
_LEAST_NS, _LATER_ROUNDS_NS = 10**9, 10**8
_PROOF_NS, _PAYOFF_NS = 10**6, 30
_MISTAKES = (1e-2, 1e-3, 1e-1, 1e-4)  # the share of a payoff that comes from them, tried in turn
_LEAST_STEPS = 500
_MOST_TRIES = 24  # perturbed games, unless the effort is unbounded


def start_refining(game: NPlayerGame, first: Profile, seed: int, effort_ns: float) -> "Refine":
    return Refine(game, first, seed, effort_ns + _LEAST_NS, Requirements())


class Refine(Search):
    movable = False

    def __init__(
        self,
        game: NPlayerGame,
        first: Profile,
        seed: int,
        effort_ns: float,
        requirements: Requirements,
    ) -> None:
        super().__init__()
        self._turns: Iterator[list[Candidate]] = _Refiner(
            game, seed, effort_ns, requirements
        ).turns(first)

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
        self._effort_ns, self._spent_ns, self._requirements = effort_ns, 0.0, requirements
        self._failed: set[tuple[int, tuple[int, ...]]] = set()  # players, with their supports

    def turns(self, first: Profile) -> Iterator[list[Candidate]]:
        with contextlib.suppress(OutOfEffort):
            for profile in self._equilibria(first):
                yield self._refined(profile) if profile else []

    def _spend(self, nanoseconds: float) -> None:
        check_cancelled()
        self._spent_ns += nanoseconds
        if self._spent_ns > self._effort_ns:
            raise OutOfEffort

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
        if first.found_by == warm_start.NAME or not is_pure:
            yield first
        rounds = yield from self._rounds()
        yield from self._pure(rounds)
        yield first
        finisher = Finisher(self._tensors, self._requirements)
        for number in count() if self._effort_ns == math.inf else range(_MOST_TRIES):
            # Only the first round's removals are sure to leave the mistakes' best replies in.
            yield from self._perturbed(rounds[0 if number else -1], number, finisher)

    def _rounds(self) -> Generator[None, None, list[list[Ints]]]:
        rounds, until = [], math.inf
        for left in rounds_of_removal(self._tensors, self._spend):
            rounds.append(left)
            until = min(until, self._spent_ns + _LATER_ROUNDS_NS)
            yield None
            if self._spent_ns > until:
                break
        return rounds

    def _pure(self, rounds: list[list[Ints]]) -> Iterator[Profile]:
        tensors, found = self._tensors, pure_equilibria(self._tensors, rounds[0])
        if self._requirements.is_symmetric:
            found = found[(found == found[:, :1]).all(axis=1)]
        lasts, merits = np.full(len(found), len(rounds)), np.zeros(len(found))
        for player, table in enumerate(tensors.tables):
            check_cancelled()
            own = np.bincount(np.concatenate([left[player] for left in rounds]))
            lasts = np.minimum(lasts, own[found[:, player]])
            merits += table.scaled.mean(axis=0)[found[:, player]]
        merits += 2 * len(tensors.shape) * lasts
        while len(found) and merits.max() > 0:
            self._spend(_PROOF_NS / 4 + 10 * len(found))
            actions = found[merits.argmax()]
            yield profile_of(self._game, Candidate(as_flat(tensors, actions), "pure"))
            for player, action in enumerate(actions.tolist()):
                if (player, (action,)) in self._failed:
                    merits[found[:, player] == action] = 0

    def _perturbed(
        self, kept: list[Ints], number: int, finisher: Finisher
    ) -> Iterator[Profile | None]:
        """Follow one path of one perturbed game."""
        self._spend(_PROOF_NS + _PAYOFF_NS * len(kept) * math.prod(map(len, kept)))
        rng, share = seeded(self._seed, 5, number), _MISTAKES[number % len(_MISTAKES)]
        tensors = _with_mistakes(self._tensors, kept, share, rng, self._requirements.is_symmetric)
        nearby = _NearbyFinisher(finisher, tensors, kept)
        path = Paths(tensors, self._seed + number, True, nearby, lambda x: x)
        most_steps = (_LEAST_STEPS + 10 * tensors.count) * (1 + number)  # a path can go in circles
        while path.number == 1 and path.steps < most_steps and not nearby.has_ended:
            candidates = path.advance(most_steps - path.steps)
            self._spend(path.last_cost)
            yield None
            for candidate in candidates:
                if isinstance(candidate.strategies, list):
                    self._spend(_PROOF_NS)
                    profile = profile_of(self._game, candidate._replace(found_by=_NAME))
                    yield profile if profile.certified else None


def _with_mistakes(
    tensors: PayoffTensors,
    kept: list[Ints],
    share: float,
    rng: np.random.Generator,
    is_symmetric: bool,
) -> PayoffTensors:
    """The game of the kept actions. Each earns a little more, by how it does against a random
    belief over all of the others' joint actions."""
    payoffs, bonuses = np.empty((len(kept), *map(len, kept))), list[Floats]()
    for player, table in enumerate(tensors.tables):
        check_cancelled()
        belief = rng.uniform(0.2, 1, table.opponent_actions)
        expected = (belief @ table.scaled)[kept[player]] / belief.sum()
        bonuses.append(share * (expected - expected.min()) / max(np.ptp(expected), 1e-9))
        rows, own = joint(tensors.shape, kept, player), np.moveaxis(payoffs[player], player, -1)
        block = np.empty((len(rows), len(kept[player])))
        for some in in_blocks(*block.shape):
            block[some] = table.scaled[rows[some]][:, kept[player]]
        own[...] = (block + bonuses[0 if is_symmetric else player]).reshape(own.shape)
    return PayoffTensors(Numbers(payoffs))


class _NearbyFinisher(Finisher):
    """Settles on an equilibrium of a perturbed game, and goes on to one of the true game."""

    def __init__(self, whole: Finisher, perturbed: PayoffTensors, kept: list[Ints]) -> None:
        super().__init__(perturbed, whole.requirements)
        self._whole, self.has_ended = whole, False
        parts = whole.tensors.parts
        self._places = np.concatenate([p.start + own for p, own in zip(parts, kept, strict=True)])

    def candidates(self, x: Floats, found_by: str) -> list[Candidate]:
        x = np.tile(x, len(self.tensors.shape)) if self.requirements.is_symmetric else x
        if (point := polished(self.tensors, x)) is None:
            return []
        whole = np.zeros(self._whole.tensors.count)
        whole[self._places], self.has_ended = point, True
        return self._whole.candidates(whole, found_by)


class RefinedSymmetric(NPlayerAuto):
    """`symmetric` has no `refine` option for the driver to act on, so it goes on by itself."""

    def __init__(self, game: NPlayerGame, seed: int) -> None:
        self._game, self._requirements = game, Requirements(is_symmetric=True)
        super().__init__(tensors_of(game), seed, self._requirements)
        self._refine: Refine | None = None

    def work(self) -> list[Candidate]:
        if self._refine:
            candidates = self.delegate(self._refine)
            self.exhausted = self._refine.exhausted
            return candidates
        candidates = super().work()
        self.stops_at_first = not any(
            box or (isinstance(flat, list) and is_equilibrium(self._tensors, flat))
            for flat, _, box in candidates
        )
        return candidates

    def prefers(self, equilibrium: Profile) -> bool:
        if self._refine:
            return bool(equilibrium.undominated)
        self.exhausted, self.merit = bool(equilibrium.undominated), (True,)
        self._refine = Refine(self._game, equilibrium, self._seed, _LEAST_NS, self._requirements)
        return True

    @property
    def movable(self) -> bool:  # type: ignore[override]
        return self._refine is None
