"""What a search offers to be measured and proved."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpz

from solvers.games.profile import Weights
from solvers.kernels.arrays import Floats


class Basis(NamedTuple):
    """A vertex of a best-response polytope: actions played, and as many best replies to them."""

    support: list[int]
    tight: list[int]


class Candidate(NamedTuple):
    """Unnormalised strategies, both in floats or both exact. With `bases` it is an end point:
    the search believes it to be an equilibrium."""

    x: Floats | Weights
    y: Floats | Weights
    found_by: str
    bases: tuple[Basis, Basis] | None = None


def pure_candidate(shape: tuple[int, int], row: int, column: int, exact: bool) -> Candidate:
    x, y = ([mpz()] * actions if exact else np.zeros(actions) for actions in shape)
    x[row] = y[column] = mpz(1) if exact else 1.0
    bases = None if exact else (Basis([row], [column]), Basis([column], [row]))
    return Candidate(x, y, "pure", bases)
