"""Every field that an algorithm or a form adds to a result."""

from dataclasses import dataclass

from solvers.bimatrix.algorithms.correlated.search import Correlation
from solvers.bimatrix.algorithms.enumerate.search import Enumeration
from solvers.bimatrix.algorithms.max_entropy.search import Rated
from solvers.bimatrix.algorithms.stackelberg import Commitment
from solvers.engine.findings import Findings, finding


@dataclass(frozen=True)
class _Claims(Findings):
    undominated: bool | None = finding(
        "Of a matrix game or a game of many players: it is proved that no strategy of "
        "`best` is weakly dominated. With two players, that is trembling-hand perfection."
    )
    sequential: bool | None = finding(
        "Only of a tree: it was checked exactly that `best` is a sequential equilibrium, and so a "
        "perfect Bayesian and a subgame perfect one."
    )
    subgame_perfect: bool | None = finding(
        "Only of a tree: `best` has been checked exactly to be an equilibrium of every subgame."
    )


@dataclass(frozen=True)
class AnyFindings(_Claims, Commitment, Correlation, Rated, Enumeration):
    """The result, the stored job and the API's schema all follow from this."""
