"""`auto` and `symmetric` for three or more players.

It scans for a pure equilibrium, and removes weakly dominated actions (`pure.py`). It then follows
one logit path from a random prior to its end (`paths.py`; Turocy, 2005). If that is slow, restarted
paths and Newton's method (`newton.py`) get a share of the time. All work in floats, and `finish.py`
turns a point near an equilibrium into a proof.
"""

from functools import partial
from typing import ClassVar

import numpy as np

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.portfolio import Member, Portfolio
from solvers.engine.search import Search
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.newton import Newton
from solvers.n_player.algorithms.paths import Paths
from solvers.n_player.algorithms.pure import (
    actions_at,
    as_flat,
    stable_outcomes,
    undominated_actions,
)
from solvers.n_player.certificate import Requirements
from solvers.n_player.tensors import PayoffTensors

_HEAD_START_NS = 10**7  # for which the first path runs alone
_LEAST_TO_REDUCE = 200  # outcomes
_SHARES = {"path": 1, "restarts": 0.1, "newton": 0.05}
_SHARES_ONCE_LOST = dict.fromkeys(_SHARES, 1.0)


class NPlayerAuto(Portfolio):
    saved: ClassVar[tuple[str, ...]] = (*Portfolio.saved, "has_scanned")

    def __init__(self, tensors: PayoffTensors, seed: int, requirements: Requirements) -> None:
        self._tensors, self._seed, self._is_symmetric = tensors, seed, requirements.is_symmetric
        self._finisher, self.has_scanned = Finisher(tensors, requirements), False
        members = {
            "path": Member(lambda: self._paths(True)),
            "restarts": Member(lambda: self._paths(False)),
            "newton": Member(self._newton),
        }
        super().__init__(members)

    def work(self) -> list[Candidate]:
        if self.has_scanned:
            return super().work()
        self.has_scanned, tensors = True, self._tensors
        self.meter["steps"] += 1
        first = stable_outcomes(tensors, self._is_symmetric)[:1]
        return [Candidate(as_flat(tensors, actions_at(tensors, at)), "pure") for at in first]

    def choose(self) -> str | None:
        first = self.members["path"]
        is_lost = isinstance(first.search, Paths) and first.search.number > 1
        if first.spent < _HEAD_START_NS and not is_lost:
            return self.fairest({"path": 1})
        shares = _SHARES_ONCE_LOST if is_lost else _SHARES
        return self.fairest(shares | {"newton": 0} if self._is_symmetric else shares)

    @property
    def floats_failed(self) -> bool:
        return self._finisher.has_failed

    @floats_failed.setter
    def floats_failed(self, has_failed: bool) -> None:
        self._finisher.has_failed = has_failed

    @lazy
    def _reduced(self) -> tuple[PayoffTensors, Ints | slice]:
        """The game of the undominated actions, and their places in the whole."""
        tensors = self._tensors
        if tensors.size >= _LEAST_TO_REDUCE and not self._is_symmetric:
            kept = undominated_actions(tensors)
            if sum(map(len, kept)) < tensors.count:
                places = [part.start + own for part, own in zip(tensors.parts, kept, strict=True)]
                return tensors.restricted(kept), np.concatenate(places)
        return tensors, slice(None)

    def _in_whole(self, x: Floats, is_reduced: bool = True) -> Floats:
        if self._is_symmetric:
            return np.tile(x, len(self._tensors.shape))
        whole = np.zeros(self._tensors.count)
        whole[self._reduced[1] if is_reduced else slice(None)] = x
        return whole

    def _paths(self, runs_to_end: bool) -> Search:
        """Restarts keep every action, since rounding may have made one look dominated."""
        tensors = self._reduced[0] if runs_to_end else self._tensors
        in_whole = partial(self._in_whole, is_reduced=runs_to_end)
        return Paths(tensors, self._seed, runs_to_end, self._finisher, in_whole)

    def _newton(self) -> Search:
        return Newton(self._reduced[0], self._seed, self._finisher, self._in_whole)
