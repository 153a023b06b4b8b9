"""The candidates that a search of a matrix game offers."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpz

from solvers.core.candidate import Candidate
from solvers.core.rationals import Weights
from solvers.kernels.arrays import Floats


class Basis(NamedTuple):
    """A vertex of a best-response polytope: actions played, and as many best replies to them."""

    support: list[int]
    tight: list[int]


Mix = Floats | Weights  # not normalised
Bases = tuple[Basis, Basis]
# x and y are both in floats or both exact. With bases as its evidence it is an end point:
# the search believes it to be an equilibrium.
PairCandidate = Candidate[tuple[Mix, Mix], Bases]


def pure_candidate(shape: tuple[int, int], row: int, column: int, exact: bool) -> PairCandidate:
    x, y = ([mpz()] * actions if exact else np.zeros(actions) for actions in shape)
    x[row] = y[column] = mpz(1) if exact else 1.0
    bases = None if exact else (Basis([row], [column]), Basis([column], [row]))
    return Candidate((x, y), "pure", bases)
