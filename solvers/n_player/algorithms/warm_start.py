"""`auto` for three or more players, from an earlier answer.

Newton's method finds the equilibrium beside the prior, if the same actions are played there. If
not, the first logit path starts near the prior. Only when that grows long does the rest of the
usual search join in.
"""

from typing import ClassVar

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.engine.portfolio import Member
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.paths import Paths
from solvers.n_player.certificate import Requirements, is_equilibrium
from solvers.n_player.tensors import PayoffTensors

NAME = "prior"
# Even play is mixed in, so that a new action can enter. With less, paths are longer, and end no
# nearer to the prior.
_EVEN_WEIGHT = 0.25
_STEPS_ALONE = 150


class WarmStart(NPlayerAuto):
    saved: ClassVar[tuple[str, ...]] = (*NPlayerAuto.saved, "has_polished")

    def __init__(self, tensors: PayoffTensors, seed: int, prior: Floats) -> None:
        super().__init__(tensors, seed, Requirements())
        self._prior, self.has_polished = prior, False
        finisher, weights = (
            self._finisher,
            prior + _EVEN_WEIGHT / np.repeat(tensors.shape, tensors.shape),
        )
        self.members["path"] = Member(
            lambda: Paths(tensors, seed, True, finisher, lambda x: x, weights)
        )

    def work(self) -> list[Candidate]:
        if not self.has_polished:
            self.has_polished = True
            self.meter["steps"] += 1
            return self._beside_prior()
        path = self.members["path"].search
        if isinstance(path, Paths) and (path.number > 1 or path.steps > _STEPS_ALONE):
            return super().work()
        return [one._replace(found_by=NAME) for one in self.give_turn("path")]

    def _beside_prior(self) -> list[Candidate]:
        tensors, prior = self._tensors, self._prior
        if (prior > 0).sum() == len(tensors.shape):
            pure = [mpq(int(share > 0)) for share in prior.tolist()]
            if is_equilibrium(tensors, pure):
                return [Candidate(pure, NAME)]
        finisher = Finisher(tensors, Requirements(stays_near=True))
        return finisher.candidates(prior, NAME) or [Candidate(prior, NAME)]
