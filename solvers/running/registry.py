"""The algorithms for two-player matrix games, by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solvers.algorithms.anneal import Anneal, AnnealOptions
from solvers.algorithms.auto.schedule import AutoOptions, start_auto
from solvers.algorithms.correlated.search import Correlate, CorrelatedOptions, Correlation
from solvers.algorithms.enumerate.search import Enumerate, EnumerateOptions, Enumeration
from solvers.algorithms.ip_lh import IpLhOptions, PerturbedLemkeHowson
from solvers.algorithms.lemke import LemkeOptions, lemke_cells, start_lemke
from solvers.algorithms.lh import LemkeHowson, LhOptions
from solvers.algorithms.logit.search import Logit, LogitOptions
from solvers.algorithms.lp import LpOptions, Minimax
from solvers.algorithms.ls_pns import LsPnsOptions, SupportDescent
from solvers.algorithms.ls_v.search import LsvOptions, VertexDescent
from solvers.algorithms.max_entropy.search import MaxEntropy, MaxEntropyOptions, Rated
from solvers.algorithms.mip_nash import MipNash, MipNashOptions
from solvers.algorithms.pns import PnsOptions, SupportEnumeration
from solvers.algorithms.ratings.search import Rate, RatingsOptions
from solvers.algorithms.rrl import RestartedLemke, RrlOptions
from solvers.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions
from solvers.algorithms.split.search import Split, SplitOptions
from solvers.algorithms.stackelberg import Commit, Commitment, StackelbergOptions
from solvers.algorithms.symmetric.search import SymmetricOptions, start_symmetric
from solvers.algorithms.symmetric.vetting import kept_symmetric
from solvers.games.game import Game
from solvers.searching.findings import Findings, finding
from solvers.searching.precision import Precision
from solvers.searching.search import Options, Search

_PATHS = frozenset({"measuring", "numbers", "pivoting", "proving"})
_AUTO = _PATHS | {"learning"}


@dataclass(frozen=True)
class Algorithm:
    summary: str
    start: Callable[[Any, Any, int, Precision], Search]  # game, options, seed
    options: type[Options] = Options
    kernels: frozenset[str] = _PATHS  # the folders that a large game waits for
    complete: bool = True  # given time, it ends with a proved equilibrium
    pivots_exactly: bool = True
    always_proves: bool = False
    finds_nash: bool = True  # or else its answer is among its findings, and `best` is null
    weighs_counts: bool = False
    fine_cells: Callable[[tuple[int, int]], int] = lambda _: 0  # of its double-double table, if any
    # What stands between the search and the proof, if not every equilibrium will do.
    vetted: Callable[[Game, Search], Search] = lambda _, search: search
    # Raises InvalidInput if the algorithm, or these options, do not fit the game.
    check: Callable[[Any, Any], None] = lambda game, options: options.check(game)

    @property
    def arithmetic(self) -> list[str]:
        offered = {"auto": True, "float": not self.always_proves, "exact": self.pivots_exactly}
        return [name for name, is_offered in offered.items() if is_offered]


@dataclass(frozen=True)
class Perfection(Findings):
    subgame_perfect: bool | None = finding(
        "Only of a tree: `best` has been checked exactly to be an equilibrium of every subgame."
    )


@dataclass(frozen=True)
class AnyFindings(Perfection, Commitment, Correlation, Rated, Enumeration):
    """Every field that some algorithm adds to a result."""


ALGORITHMS = {
    "auto": Algorithm("A portfolio that needs no advice.", start_auto, AutoOptions, _AUTO),
    "lh": Algorithm("One Lemke-Howson path.", LemkeHowson, LhOptions, fine_cells=math.prod),
    "rrlh": Algorithm("Lemke-Howson with random restarts.", RestartedLemkeHowson, RrlhOptions),
    "lemke": Algorithm(
        "Lemke's path from a prior.", start_lemke, LemkeOptions, fine_cells=lemke_cells
    ),
    "rrl": Algorithm(
        "Lemke's path from random priors.", RestartedLemke, RrlOptions, fine_cells=lemke_cells
    ),
    "ls-v": Algorithm(
        "Local search on best-response vertices.",
        VertexDescent,
        LsvOptions,
        complete=False,
        pivots_exactly=False,
    ),
    "ip-lh": Algorithm(
        "Lemke-Howson on ever less perturbed games.",
        PerturbedLemkeHowson,
        IpLhOptions,
        complete=False,
    ),
    "pns": Algorithm(
        "Support enumeration.",
        SupportEnumeration,
        PnsOptions,
        _PATHS | {"supports"},
        pivots_exactly=False,
    ),
    "mip-nash": Algorithm(
        "A mixed-integer program, which can also find the best equilibrium.",
        MipNash,
        MipNashOptions,
        pivots_exactly=False,
    ),
    "ls-pns": Algorithm(
        "Local search over supports.",
        SupportDescent,
        LsPnsOptions,
        _PATHS | {"supports"},
        complete=False,
        pivots_exactly=False,
    ),
    "anneal": Algorithm(
        "A Metropolis walk on pairs of vertices.",
        Anneal,
        AnnealOptions,
        _PATHS | {"walking"},
        complete=False,
        pivots_exactly=False,
    ),
    "split": Algorithm(
        "Douglas-Rachford splitting, for large hard games.",
        Split,
        SplitOptions,
        _AUTO,
        complete=False,
        pivots_exactly=False,
    ),
    "lp": Algorithm(
        "The minimax linear program, for constant-sum games only.",
        Minimax,
        LpOptions,
        pivots_exactly=False,
    ),
    "enumerate": Algorithm(
        "Every extreme equilibrium, grouped into components.",
        Enumerate,
        EnumerateOptions,
        _AUTO | {"listing", "walking"},
        always_proves=True,
    ),
    "symmetric": Algorithm(
        "An equilibrium with x = y, of a symmetric game.",
        start_symmetric,
        SymmetricOptions,
        _AUTO,
        fine_cells=math.prod,
        vetted=kept_symmetric,
    ),
    "max-entropy": Algorithm(
        "The equilibrium of greatest entropy of a constant-sum game, and each action's rating.",
        MaxEntropy,
        MaxEntropyOptions,
        _AUTO,
        pivots_exactly=False,
        always_proves=True,
    ),
    "ratings": Algorithm(
        "Estimated ratings of a constant-sum game's rows, with intervals if it has counts.",
        Rate,
        RatingsOptions,
        _AUTO | {"opening"},
        complete=False,
        pivots_exactly=False,
        finds_nash=False,
        weighs_counts=True,
    ),
    "logit": Algorithm(
        "The end of the principal branch of logit quantal response equilibria.",
        Logit,
        LogitOptions,
        pivots_exactly=False,
        always_proves=True,
    ),
    "correlated": Algorithm(
        "The best correlated equilibrium.",
        Correlate,
        CorrelatedOptions,
        _AUTO,
        pivots_exactly=False,
        always_proves=True,
        finds_nash=False,
    ),
    "stackelberg": Algorithm(
        "The leader's best commitment.",
        Commit,
        StackelbergOptions,
        _AUTO,
        pivots_exactly=False,
        always_proves=True,
        finds_nash=False,
    ),
}
