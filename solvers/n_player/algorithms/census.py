"""Going through the supports in which somebody mixes, and accounting for every equilibrium."""

import math
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.engine.refinement import OutOfEffort
from solvers.forks import no_forks
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Record
from solvers.kernels.vectors.meter import charge_step
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.certificate import Requirements, prove
from solvers.n_player.checker import holds_equilibrium
from solvers.n_player.enumeration.catalogue import Catalogue
from solvers.n_player.enumeration.relisting import plain_box
from solvers.n_player.enumeration.subdivision import Forms, Subdivision, can_subdivide
from solvers.n_player.enumeration.supports import Support, forms_of, mixed_supports
from solvers.n_player.tensors import PayoffTensors

Source = Iterator[Candidate | None]  # None marks a moment at which the turn may end

_FOUND_BY = "enumerate"
_SKIPPING_NS, _SETTING_UP_NS, _JUDGING_NS, _PROVING_NS = 50_000, 300_000, 10**6, 4 * 10**6
_ACTION_NS = 20_000  # more for each of the game's actions, in setting up and in judging
_ELIMINATING_NS = 3 * 10**9  # for one support
_SAMPLING_NS = 3 * 10**7  # likewise, once the list cannot be complete
_LONGEST_CALL_NS = 4 * 10**7  # of FLINT, which no deadline can interrupt
_MOST_ON_CONTINUUM = 2  # of one support
_GRAIN = 2**180  # the denominator of a centre that elimination gives


class Census:
    """Whoever takes a candidate from `candidates` has it judged and filed before taking more."""

    def __init__(self, tensors: PayoffTensors, catalogue: Catalogue, meter: Record) -> None:
        self._tensors, self._catalogue, self._meter = tensors, catalogue, meter
        self._finisher = Finisher(tensors, Requirements())
        self._counts: dict[Support, int] = {}  # of equilibria, where elimination has given one
        self._has_seen_all, self._effort_ns = False, 0.0
        self.spent_ns = 0
        self.continuum: Support | None = None  # one that is proved to have infinitely many
        self.unsettled = 0  # supports
        # A resumed job could not prove these again from their JSON. It will find them in the same
        # order, so they keep their places in the stored list if they come last.
        self.held_back: list[Candidate] = []

    @property
    def unproved(self) -> int:
        """Equilibria that elimination has counted, and that the judge has not proved."""
        count = self._catalogue.count
        return sum(max(known - count(support), 0) for support, known in self._counts.items())

    @property
    def is_complete(self) -> bool:
        return self._has_seen_all and not (self.is_sample or self.unproved)

    @property
    def is_sample(self) -> bool:
        """The list can no longer be complete."""
        return bool(self.continuum or self.unsettled)

    def candidates(self) -> Source:
        before = int(self._meter["work_left"])
        for candidate in self._of_each_support():
            if candidate:
                self._meter["work_left"] -= _JUDGING_NS + _ACTION_NS * self._tensors.count
            self.spent_ns += before - int(self._meter["work_left"])
            yield candidate
            before = int(self._meter["work_left"])

    def _of_each_support(self) -> Source:
        setting_up_ns = _SETTING_UP_NS + _ACTION_NS * self._tensors.count
        for support in mixed_supports(self._tensors):
            charge_step(self._meter, setting_up_ns if support else _SKIPPING_NS)
            yield None
            if support:
                yield from self._settle(support)
        self._has_seen_all = True

    def _settle(self, support: Support) -> Source:
        """Elimination is tried once interval search is stuck, or has taken unusually long."""
        forms = forms_of(self._tensors, support)
        if not can_subdivide(forms):
            self.unsettled += 1
            return
        search, unknowns = Subdivision(forms), len(forms.equations)
        if (yield from self._by_intervals(support, search, 300 * 2.5**unknowns)):
            return
        if (yield from self._by_elimination(support, forms)):
            return
        if not self.is_sample and (
            yield from self._by_intervals(support, search, 2000 * 3.0**unknowns)
        ):
            return
        self.unsettled += 1
        if not search.is_settled:
            self._meter["work_left"] -= _PROVING_NS
            x = np.array(self._spread(support, search.unsettled_point.tolist()), float)
            yield from filter(None, map(self.listable, self._finisher.candidates(x, _FOUND_BY)))

    def _by_intervals(
        self, support: Support, search: Subdivision, most_regions: float
    ) -> Generator[Candidate | None, None, bool]:
        """True if the support has no equilibrium but those filed."""
        for root in search.roots(self._meter, most_regions):
            if root is None or root.min() <= 0:
                yield None
            else:
                yield self._proved(self._spread(support, root.tolist()), stays_near=True)
        return search.is_settled and self._catalogue.count(support) >= len(search.cells)

    def _by_elimination(
        self, support: Support, forms: Forms
    ) -> Generator[Candidate | None, None, bool]:
        """True if it has counted the support's equilibria, or shown that they are a continuum."""
        with no_forks():  # FLINT is slow to import, and only ties need it
            from solvers.n_player.enumeration.elimination import solutions

        self._effort_ns = _SAMPLING_NS if self.is_sample else _ELIMINATING_NS
        isolated = on_continuum = 0
        try:
            for solution in solutions(forms, self._spend):
                charge_step(self._meter, 0)
                if not solution:
                    yield None
                    continue
                flat = self._spread(support, solution.coordinates)
                if solution.is_on_continuum:
                    self.continuum, on_continuum = self.continuum or support, on_continuum + 1
                    self._effort_ns = min(self._effort_ns, _SAMPLING_NS)
                else:
                    isolated += 1
                if solution.is_rational:
                    yield self.listable(Candidate(flat, _FOUND_BY))
                else:
                    yield self._boxed(flat) or self._proved(flat, not solution.is_on_continuum)
                if on_continuum == _MOST_ON_CONTINUUM:
                    break
        except OutOfEffort:
            return bool(on_continuum)
        if isolated:
            self._counts[support] = isolated
        return True

    def _spend(self, nanoseconds: float) -> None:
        check_cancelled()
        if nanoseconds > min(self._effort_ns, _LONGEST_CALL_NS):
            raise OutOfEffort
        self._effort_ns -= nanoseconds
        self._meter["work_left"] -= math.ceil(nanoseconds)

    def _spread(self, support: Support, coordinates: Sequence[Any]) -> list[Any]:
        """From the probabilities of those who mix to a whole profile."""
        flat, shares = [mpq()] * self._tensors.count, iter(coordinates)
        for part, actions in zip(self._tensors.parts, support, strict=True):
            for action in actions:
                flat[part.start + action] = next(shares) if actions[1:] else mpq(1)
        return flat

    def _proved(self, near: list[Any], stays_near: bool) -> Candidate | None:
        self._meter["work_left"] -= _PROVING_NS
        proof = prove(self._tensors, np.array(near, float), Requirements(stays_near=stays_near))
        if not proof:
            return None
        candidate = Candidate(proof.flat, _FOUND_BY, proof.box)
        if proof.box and not self._with_plain_box(candidate):
            self.held_back.append(candidate)
            return None
        return self.listable(candidate)

    def _boxed(self, near: list[mpq]) -> Candidate | None:
        """A point that is known to many digits can do without floats, which may fail near a tie."""
        flat = [mpq(round(share * _GRAIN), _GRAIN) for share in near]
        for part in self._tensors.parts:
            mix = flat[part]
            flat[part.start + mix.index(max(mix))] += 1 - sum(mix)
        if self._catalogue.support_of(flat) != self._catalogue.support_of(near):
            return None
        return self._with_plain_box(Candidate(flat, _FOUND_BY))

    def listable(self, candidate: Candidate) -> Candidate | None:
        """A candidate in rationals, if it is new and could be proved again from its JSON."""
        flat, _, box = candidate
        if self._catalogue.may_hold(flat, bool(box)):
            return None
        return self._with_plain_box(candidate) if box else candidate

    def _with_plain_box(self, candidate: Candidate) -> Candidate | None:
        box = plain_box([candidate.strategies[part] for part in self._tensors.parts])
        return candidate._replace(evidence=box) if holds_equilibrium(self._tensors, box) else None
