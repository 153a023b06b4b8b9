"""`auto` and `symmetric` for many players: a scan for pure equilibria, one logit path that is never
abandoned, and, if that is slow, restarted paths and Newton's method beside it."""

from functools import partial
from typing import Any, ClassVar

import numpy as np

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.portfolio import Member, Portfolio
from solvers.engine.search import Search
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.newton import Newton
from solvers.n_player.algorithms.paths import Paths
from solvers.n_player.algorithms.pure import as_flat, needed_actions, pure_equilibria
from solvers.n_player.certificate import Wanted
from solvers.n_player.tensors import Sides

_HEAD_START_NS, _LEAST_TO_REDUCE = 10**7, 200  # of the first path; outcomes
_SHARES = {"path": 1, "restarts": 0.1, "newton": 0.05}
_SHARES_ONCE_LOST = dict.fromkeys(_SHARES, 1.0)


class ManyPlayers(Portfolio):
    saved: ClassVar[tuple[str, ...]] = (*Portfolio.saved, "has_scanned")

    def __init__(self, sides: Sides, seed: int, wanted: Wanted) -> None:
        self._sides, self._seed, self._is_mirrored = sides, seed, wanted.is_mirrored
        self._finisher, self.has_scanned = Finisher(sides, wanted), False
        members = {
            "path": Member(lambda: self._paths(True)),
            "restarts": Member(lambda: self._paths(False)),
        }
        super().__init__(members | {"newton": Member(self._newton)})

    def work(self) -> list[Candidate]:
        if self.has_scanned:
            return super().work()
        self.has_scanned, found = True, pure_equilibria(self._sides)
        self.meter["steps"] += 1
        if self._is_mirrored:
            found = found[(found == found[:, :1]).all(axis=1)]
        return [Candidate(as_flat(self._sides, actions), "pure") for actions in found[:1]]

    def choose(self) -> str | None:
        first = self.members["path"]
        is_lost = isinstance(first.search, Paths) and first.search.number > 1
        if first.spent < _HEAD_START_NS and not is_lost:
            return self.fairest({"path": 1})
        shares = _SHARES_ONCE_LOST if is_lost else _SHARES
        return self.fairest(shares | {"newton": 0} if self._is_mirrored else shares)

    @property
    def floats_failed(self) -> bool:
        return self._finisher.has_failed

    @floats_failed.setter
    def floats_failed(self, has_failed: bool) -> None:
        self._finisher.has_failed = has_failed

    @lazy
    def _reduced(self) -> tuple[Sides, Any]:
        """The game of the actions that are needed, and their places in the whole."""
        sides = self._sides
        if sides.size >= _LEAST_TO_REDUCE and not self._is_mirrored:
            kept = needed_actions(sides)
            if sum(map(len, kept)) < sides.count:
                places = [part.start + own for part, own in zip(sides.parts, kept, strict=True)]
                return sides.restricted(kept), np.concatenate(places)
        return sides, slice(None)

    def _in_whole(self, x: Floats, is_reduced: bool = True) -> Floats:
        if self._is_mirrored:
            return np.tile(x, len(self._sides.shape))
        whole = np.zeros(self._sides.count)
        whole[self._reduced[1] if is_reduced else slice(None)] = x
        return whole

    def _paths(self, is_patient: bool) -> Search:
        """Restarts keep every action, since floats may have taken one for needless that is not."""
        sides, show = (
            self._reduced[0] if is_patient else self._sides,
            partial(self._in_whole, is_reduced=is_patient),
        )
        return Paths(sides, self._seed, is_patient, self._is_mirrored, self._finisher.offers, show)

    def _newton(self) -> Search:
        return Newton(self._reduced[0], self._seed, self._finisher.offers, self._in_whole)
