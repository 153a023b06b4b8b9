"""The algorithms for two-player matrix games, by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from solvers.bimatrix.algorithms.anneal import Anneal, AnnealOptions
from solvers.bimatrix.algorithms.auto.schedule import AutoOptions, start_auto
from solvers.bimatrix.algorithms.correlated.search import Correlate, CorrelatedOptions
from solvers.bimatrix.algorithms.enumerate.search import Enumerate, EnumerateOptions
from solvers.bimatrix.algorithms.ip_lh import IpLhOptions, PerturbedLemkeHowson
from solvers.bimatrix.algorithms.lemke import LemkeOptions, lemke_cells, start_lemke
from solvers.bimatrix.algorithms.lh import LemkeHowson, LhOptions
from solvers.bimatrix.algorithms.logit.search import Logit, LogitOptions
from solvers.bimatrix.algorithms.lp import LpOptions, Minimax
from solvers.bimatrix.algorithms.ls_pns import LsPnsOptions, SupportDescent
from solvers.bimatrix.algorithms.ls_v.search import LsvOptions, VertexDescent
from solvers.bimatrix.algorithms.max_entropy.search import MaxEntropy, MaxEntropyOptions
from solvers.bimatrix.algorithms.mip_nash import MipNash, MipNashOptions
from solvers.bimatrix.algorithms.pns import PnsOptions, SupportEnumeration
from solvers.bimatrix.algorithms.ratings.search import Rate, RatingsOptions
from solvers.bimatrix.algorithms.rrl import RestartedLemke, RrlOptions
from solvers.bimatrix.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions
from solvers.bimatrix.algorithms.split.search import Split, SplitOptions
from solvers.bimatrix.algorithms.stackelberg import Commit, StackelbergOptions
from solvers.bimatrix.algorithms.symmetric.rounding import kept_symmetric
from solvers.bimatrix.algorithms.symmetric.search import SymmetricOptions, start_symmetric
from solvers.bimatrix.game import Game
from solvers.engine.algorithm import Algorithm
from solvers.engine.search import Search

_PATHS = frozenset({"measuring", "numbers", "pivoting", "proving"})
_AUTO = _PATHS | {"learning"}


@dataclass(frozen=True)
class PairAlgorithm(Algorithm[Game]):
    kernels: frozenset[str] = _PATHS
    weighs_counts: bool = False
    fine_cells: Callable[[tuple[int, int]], int] = lambda _: 0  # of its double-double table, if any
    # Wraps the search, if not every equilibrium will do.
    filtered: Callable[[Game, Search], Search] = lambda _, search: search


ALGORITHMS = {
    "auto": PairAlgorithm("A portfolio that needs no advice.", start_auto, AutoOptions, _AUTO),
    "lh": PairAlgorithm("One Lemke-Howson path.", LemkeHowson, LhOptions, fine_cells=math.prod),
    "rrlh": PairAlgorithm("Lemke-Howson with random restarts.", RestartedLemkeHowson, RrlhOptions),
    "lemke": PairAlgorithm(
        "Lemke's path from a prior.", start_lemke, LemkeOptions, fine_cells=lemke_cells
    ),
    "rrl": PairAlgorithm(
        "Lemke's path from random priors.", RestartedLemke, RrlOptions, fine_cells=lemke_cells
    ),
    "ls-v": PairAlgorithm(
        "Local search on best-response vertices.",
        VertexDescent,
        LsvOptions,
        complete=False,
        pivots_exactly=False,
    ),
    "ip-lh": PairAlgorithm(
        "Lemke-Howson on ever less perturbed games.",
        PerturbedLemkeHowson,
        IpLhOptions,
        complete=False,
    ),
    "pns": PairAlgorithm(
        "Support enumeration.",
        SupportEnumeration,
        PnsOptions,
        _PATHS | {"supports"},
        pivots_exactly=False,
    ),
    "mip-nash": PairAlgorithm(
        "A mixed-integer program, which can also find the best equilibrium.",
        MipNash,
        MipNashOptions,
        pivots_exactly=False,
        needs_exact_answer=True,
    ),
    "ls-pns": PairAlgorithm(
        "Local search over supports.",
        SupportDescent,
        LsPnsOptions,
        _PATHS | {"supports"},
        complete=False,
        pivots_exactly=False,
    ),
    "anneal": PairAlgorithm(
        "A Metropolis walk on pairs of vertices.",
        Anneal,
        AnnealOptions,
        _PATHS | {"walking"},
        complete=False,
        pivots_exactly=False,
    ),
    "split": PairAlgorithm(
        "Douglas-Rachford splitting, for large hard games.",
        Split,
        SplitOptions,
        _AUTO,
        complete=False,
        pivots_exactly=False,
    ),
    "lp": PairAlgorithm(
        "The minimax linear program, for constant-sum games only.",
        Minimax,
        LpOptions,
        pivots_exactly=False,
    ),
    "enumerate": PairAlgorithm(
        "Every equilibrium, or with two players every extreme one, grouped into components.",
        Enumerate,
        EnumerateOptions,
        _AUTO | {"listing", "walking"},
        always_proves=True,
    ),
    "symmetric": PairAlgorithm(
        "An equilibrium with x = y, of a symmetric game.",
        start_symmetric,
        SymmetricOptions,
        _AUTO,
        fine_cells=math.prod,
        filtered=kept_symmetric,
    ),
    "max-entropy": PairAlgorithm(
        "The equilibrium of greatest entropy of a constant-sum game, and each action's rating.",
        MaxEntropy,
        MaxEntropyOptions,
        _AUTO,
        pivots_exactly=False,
        always_proves=True,
    ),
    "ratings": PairAlgorithm(
        "Estimated ratings of a constant-sum game's rows, with intervals if it has counts.",
        Rate,
        RatingsOptions,
        _AUTO | {"small_games"},
        complete=False,
        pivots_exactly=False,
        needs_exact_answer=True,
        finds_nash=False,
        weighs_counts=True,
    ),
    "logit": PairAlgorithm(
        "The end of the principal branch of logit quantal response equilibria.",
        Logit,
        LogitOptions,
        pivots_exactly=False,
        always_proves=True,
    ),
    "correlated": PairAlgorithm(
        "The best correlated equilibrium.",
        Correlate,
        CorrelatedOptions,
        _AUTO,
        pivots_exactly=False,
        always_proves=True,
        finds_nash=False,
    ),
    "stackelberg": PairAlgorithm(
        "The leader's best commitment.",
        Commit,
        StackelbergOptions,
        _AUTO,
        pivots_exactly=False,
        always_proves=True,
        finds_nash=False,
    ),
}
