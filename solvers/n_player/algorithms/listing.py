"""`enumerate` for three or more players: the pure equilibria, and then those of each other support
(`census.py`). If that takes long, `auto`'s searches get a share, and find some early."""

import math
from collections.abc import Generator
from typing import Literal

import numpy as np

from solvers.bimatrix.algorithms.enumerate.catalogue import Ranking
from solvers.bimatrix.algorithms.enumerate.components import Component
from solvers.bimatrix.algorithms.enumerate.search import EnumerateOptions, Enumeration
from solvers.core.candidate import Candidate
from solvers.core.errors import counted, quoted
from solvers.core.profile import Profile
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.kernels.vectors.meter import QUANTUM_NS, charge_step, may_step
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.algorithms.census import Census, Source
from solvers.n_player.algorithms.pure import as_flat, pure_equilibria
from solvers.n_player.certificate import Requirements
from solvers.n_player.enumeration.catalogue import Catalogue
from solvers.n_player.enumeration.supports import Support
from solvers.n_player.game import NPlayerGame, tensors_of

LISTING_KERNELS = frozenset({"subdivision"})  # besides `auto`'s
_AT_ONCE = 10  # the driver measures each exactly
_MOST_PROBABILITIES = 10**7  # of all that are listed, which is about 128 MB of JSON
_EXHAUSTIBLE = 30_000  # supports; with more, there is little hope of an end
_HEAD_START_NS = 3 * 10**8  # for which the census of such a game runs alone
_SAMPLING_NS = 15 * 10**8  # for which it goes on, once the list cannot be complete
_LAST_TRIES_NS = 3 * 10**8
_MOST_BY_CHANCE = 4  # of one support, since it may hold a continuum


def check_listing(game: NPlayerGame, options: EnumerateOptions) -> None:
    options.check(game)


def start_listing(
    game: NPlayerGame, options: EnumerateOptions, seed: int, precision: Precision
) -> Search:
    return NPlayerListing(game, options, seed)


class NPlayerListing(Search):
    """For a tree's strategic form, it leaves out the equilibria that have a radius."""

    stops_at_first = movable = False
    lists_equilibria = True

    def __init__(
        self, game: NPlayerGame, options: EnumerateOptions, seed: int, is_of_tree: bool = False
    ) -> None:
        super().__init__()
        self._players, self._options, self._is_of_tree = game.players, options, is_of_tree
        self._tensors = tensors = tensors_of(game)
        self._most = min(options.max_equilibria, _MOST_PROBABILITIES // tensors.count)
        self._catalogue = Catalogue(tensors.parts)
        self._ranking = Ranking(options.order_by, tensors.sign)
        self.equilibria: list[Profile] = self._ranking.equilibria
        self._pure, self._offered = pure_equilibria(tensors), 0
        self._census = Census(tensors, self._catalogue, self.meter)
        self._auto, self._auto_ns = NPlayerAuto(tensors, seed, Requirements()), 0
        self._mixed, self._left_out = self._mixed_candidates(), 0

    def work(self) -> list[Candidate]:
        count = min(_AT_ONCE, int(self.meter["step_limit"]) - self.steps)
        if len(some := self._pure[self._offered : self._offered + count]):
            self._offered += len(some)
            self.meter["steps"] += len(some)
            return [Candidate(as_flat(self._tensors, actions), "pure") for actions in some]
        if not self._options.pure_only:
            for candidate in self._mixed:
                if candidate or not may_step(self.meter):
                    return [candidate] if candidate else []
        self.exhausted = True
        return []

    def _mixed_candidates(self) -> Generator[Candidate | None, None, None]:
        is_hopeful = math.prod(2**count - 1 for count in self._tensors.shape) <= _EXHAUSTIBLE
        head_start, share = (_HEAD_START_NS, 0.1) if is_hopeful else (0, 1.0)
        ends_ns = math.inf
        for candidate in self._census.candidates():
            yield candidate
            while self._auto_ns < share * (self._census.spent_ns - head_start):
                yield from self._by_chance()
            if self._census.is_sample:
                spent_ns = self._census.spent_ns + self._auto_ns
                if spent_ns > (ends_ns := min(ends_ns, spent_ns + _SAMPLING_NS)):
                    break
        if self._census.unsettled or not (self.equilibria or self._left_out):
            enough = self._auto_ns + _LAST_TRIES_NS
            while self._auto_ns < enough:
                yield from self._by_chance()
        for candidate in self._census.held_back:
            charge_step(self.meter, 0)
            yield candidate

    def _by_chance(self) -> Source:
        """A turn of `auto`. Its approximations are of use only while there is nothing better."""
        candidates = self.delegate(self._auto)
        self._auto_ns += max(self._auto.last_cost, QUANTUM_NS // 4)
        for candidate in candidates:
            if isinstance(flat := candidate.strategies, np.ndarray):
                yield None if self.equilibria else candidate
            elif self._catalogue.count(self._catalogue.support_of(flat)) < _MOST_BY_CHANCE:
                yield self._census.listable(candidate)
        yield None

    def prefers(self, equilibrium: Profile) -> bool:
        if len(self.equilibria) == self._most or not self._catalogue.add(equilibrium):
            return False
        if self._is_of_tree and equilibrium.radius:
            self._left_out += 1
            return False
        comes_first = self._ranking.add(equilibrium)
        self.exhausted |= len(self.equilibria) == self._most
        return comes_first

    @property
    def _is_complete(self) -> bool:
        if self._options.pure_only:
            return len(self.equilibria) == len(self._pure)
        return self._census.is_complete and not self._left_out

    def ending(self, has_equilibrium: bool) -> Literal["budget", "exhausted"]:
        is_cut = len(self.equilibria) == self._most and not self._is_complete
        return "budget" if is_cut else "exhausted"

    def remark(self) -> str | None:
        """Why the list cannot be complete, however long it is given."""
        census, reasons = self._census, []
        subject = "Its strategic form" if self._is_of_tree else "The game"
        if census.continuum:
            reasons.append(
                f"{subject} has infinitely many equilibria, so the list is a sample. They include "
                f"a continuum in which {_who_mixes(self._players, census.continuum)}."
            )
        elif census.unsettled:
            reasons.append(
                f"{counted(census.unsettled, 'support')} (the actions that each player uses) could "
                "not be settled, which can happen where actions tie or nearly tie. There may be "
                "more equilibria, perhaps infinitely many."
            )
        if self.exhausted and len(self.equilibria) < self._most and (count := census.unproved):
            reasons.append(
                f"{subject} has {_equilibria(count)} with irrational probabilities that could not "
                "be proved to within a radius, as can happen at ties. The list leaves those out."
            )
        if self._left_out:
            reasons.append(
                f"{subject} has at least {_equilibria(self._left_out)} for which no exact "
                "fractions were found, as happens if the probabilities are irrational. A tree's "
                "list leaves those out."
            )
        return " ".join(reasons) or None

    def close(self) -> None:
        self._mixed.close()  # it refers to this search, and would keep the game until a collection

    def findings(self) -> Enumeration:
        """Only in a complete list is each known to be a component of its own."""
        listed = [self.equilibria[at] for at in self._ranking.ranking()]
        are_isolated = self._is_complete and not self._options.pure_only
        components = [Component([at], [[at]]) for at in range(len(listed)) if are_isolated]
        return Enumeration(listed, components, self._is_complete, self._options.covers)


def _who_mixes(players: list[str], support: Support) -> str:
    names = [quoted(name) for name, actions in zip(players, support, strict=True) if actions[1:]]
    if len(names) == len(players):
        return "all the players mix"
    return (
        f"only {', '.join(names[:-1])} and {names[-1]} mix"
        if names[1:]
        else f"only {names[0]} mixes"
    )


def _equilibria(count: int) -> str:
    return counted(count, "equilibrium", "equilibria")
