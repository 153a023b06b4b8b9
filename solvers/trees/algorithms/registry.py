"""The algorithms for trees, by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from solvers.bimatrix.algorithms.registry import ALGORITHMS as PAIR_ALGORITHMS
from solvers.core.errors import InvalidInput
from solvers.engine.algorithm import Algorithm, refuse_options
from solvers.trees.algorithms.agents.logit import TreeLogit, check_size
from solvers.trees.algorithms.listing import check_listing, start_listing
from solvers.trees.algorithms.search import TreeSearch
from solvers.trees.game import Tree, sequence_form
from solvers.trees.prior import prior_behaviour

_KERNELS = frozenset({"trees", "proving", "numbers"})


def _check_two_players(tree: Tree, name: str) -> None:
    if len(tree.players) > 2:
        raise InvalidInput(
            f"{name} takes a tree of two players, and this has {len(tree.players)}; use auto"
        )


def _check_lp(tree: Tree) -> None:
    if not sequence_form(tree).leaf_payoffs.is_constant_sum:
        raise InvalidInput(
            "lp needs a constant-sum game, and this tree's payoffs add up to different "
            "totals; use auto or rrl"
        )


def _by_stages(
    name: str, like: Algorithm[Any], more: Callable[[Tree], None] = lambda _: None, **changes: Any
) -> Algorithm[Tree]:
    def check(tree: Tree, options: Any) -> None:
        refuse_options(options, "a tree", ("refine", "prior") if name == "auto" else ())
        prior_behaviour(tree, options)
        if name not in ("auto", "cfr"):
            _check_two_players(tree, name)
        more(tree)

    return like.for_form(partial(TreeSearch, name), kernels=_KERNELS, check=check, **changes)


_CFR: Algorithm[Tree] = Algorithm(
    "Counterfactual regret on a tree, finished by guessing which actions are played.",
    partial(TreeSearch, "cfr"),
    complete=False,
    pivots_exactly=False,
)
_LISTING = PAIR_ALGORITHMS["enumerate"]
ALGORITHMS = {
    "auto": _by_stages("auto", PAIR_ALGORITHMS["auto"]),
    "cfr": _by_stages("cfr", _CFR),
    "lp": _by_stages("lp", PAIR_ALGORITHMS["lp"], _check_lp),
    "lemke": _by_stages("lemke", PAIR_ALGORITHMS["lemke"]),
    "rrl": _by_stages("rrl", PAIR_ALGORITHMS["rrl"]),
    "logit": PAIR_ALGORITHMS["logit"].for_form(
        TreeLogit, kernels=_KERNELS, check=lambda tree, _: check_size(tree), complete=False
    ),
    "enumerate": _LISTING.for_form(
        start_listing, kernels=_LISTING.kernels | _KERNELS, check=check_listing
    ),
}
