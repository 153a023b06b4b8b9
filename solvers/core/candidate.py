"""What a search offers, and what its form's judge makes of that."""

from typing import Generic, NamedTuple, TypeVar

from gmpy2 import mpq

from solvers.core.profile import Profile, is_refined
from solvers.kernels.arrays import Floats

S = TypeVar("S", covariant=True)
E = TypeVar("E", covariant=True)

Flat = Floats | list[mpq]  # every probability, in the order of the game's `Layout`
FLOAT_NOISE = 1e-13  # below this, floats cannot tell ε from zero
FLOAT_EQUILIBRIUM = 1e-11  # what passes for zero when the proof is skipped
RADIUS = mpq(1, 10**30)  # the largest that is called proved, with three or more players


class Candidate(NamedTuple, Generic[S, E]):
    """Strategies in floats or in rationals, laid out as their form has them.

    `evidence` is what the search has to show that an equilibrium is there: a basis, or a box. The
    judge checks it, and takes nothing on trust.
    """

    strategies: S
    found_by: str
    evidence: E | None = None


class Verdict(NamedTuple):
    profile: Profile
    is_equilibrium: bool  # it is certified, or close enough if the proof was skipped


def improves(profile: Profile, best: Profile | None) -> bool:
    """The one rule by which a run, a race and a batch keep a profile."""
    if best is None or profile.certified:
        return best is None or is_refined(profile) >= is_refined(best)
    return not best.certified and profile.epsilon < best.epsilon
