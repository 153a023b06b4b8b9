"""From a point near an equilibrium to a proof: Newton's method, and then a certificate."""

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.literals import float_value
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.pair import solved_as_a_pair
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.certificate import Requirements, prove
from solvers.n_player.tensors import PayoffTensors


class Finisher:
    """It tries each point once."""

    def __init__(self, tensors: PayoffTensors, requirements: Requirements) -> None:
        self.tensors, self.requirements = tensors, requirements
        self._tried: set[bytes] = set()
        self.has_failed = False

    def candidates(self, x: Floats, found_by: str) -> list[Candidate]:
        """A proved equilibrium near `x`, if one is found. The first point that cannot be proved is
        given in rationals instead, so that its ε is measured exactly."""
        if (point := polished(self.tensors, x)) is None:
            return []
        if self.requirements.is_symmetric:
            point = np.tile(point[self.tensors.parts[0]], len(self.tensors.parts))
        if (key := point.round(7).tobytes()) in self._tried:
            return []
        self._tried.add(key)
        if proof := prove(self.tensors, point, self.requirements):
            return [Candidate(proof.flat, found_by, proof.box)]
        is_free = not (self.requirements.is_symmetric or self.requirements.stays_near)
        if is_free and (flat := solved_as_a_pair(self.tensors, point, len(self._tried))):
            return [Candidate(flat, found_by)]
        if self.has_failed:
            return []
        self.has_failed = True
        mixes = ([*map(float_value, point[part].tolist())] for part in self.tensors.parts)
        return [Candidate([share / sum(mix, mpq()) for mix in mixes for share in mix], found_by)]
