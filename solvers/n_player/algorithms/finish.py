"""From a point near an equilibrium to a proof: Newton's method, and then a certificate."""

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.literals import float_value
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.pair import solved_as_a_pair
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.certificate import Proof, Requirements, prove
from solvers.n_player.tensors import PayoffTensors

_DOUBTFUL = 1e-4


class Finisher:
    """It tries each point once."""

    def __init__(self, tensors: PayoffTensors, requirements: Requirements) -> None:
        self.tensors, self.requirements = tensors, requirements
        self._tried: set[bytes] = set()
        self.has_failed = False

    def candidates(self, x: Floats, found_by: str) -> list[Candidate]:
        """A proved equilibrium near `x`, if one is found. The first point that cannot be proved is
        given in rationals instead, so that its ε is measured exactly."""
        if (point := polished(self.tensors, x)) is None or not self._is_new(point):
            return []
        proof = self._proof(point)
        # At a multiple root, Newton's method stops short of a probability that belongs at zero.
        if not proof and point[point > 0].min() < _DOUBTFUL:
            trimmed = polished(self.tensors, point * (point > _DOUBTFUL))
            proof = None if trimmed is None else self._proof(trimmed)
        if proof:
            return [Candidate(proof.flat, found_by, proof.box)]
        if self.has_failed:
            return []
        self.has_failed = True
        mixes = ([*map(float_value, point[part].tolist())] for part in self.tensors.parts)
        return [Candidate([share / sum(mix, mpq()) for mix in mixes for share in mix], found_by)]

    def _is_new(self, point: Floats) -> bool:
        if is_new := (key := point.round(7).tobytes()) not in self._tried:
            self._tried.add(key)
        return is_new

    def _proof(self, point: Floats) -> Proof | None:
        tensors, requirements = self.tensors, self.requirements
        if requirements.is_symmetric:
            point = np.tile(point[tensors.parts[0]], len(tensors.parts))
        proof = prove(tensors, point, requirements)
        if proof or requirements.is_symmetric or requirements.stays_near:
            return proof
        flat = solved_as_a_pair(tensors, point, len(self._tried))
        return Proof(flat) if flat else None
