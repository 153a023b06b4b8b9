"""Games of every form, each written from its definition."""

from collections.abc import Callable
from typing import Any

from solvers.bimatrix.generators import (
    bertrand,
    covariant,
    hard_to_solve,
    random,
    sgc,
    travelers_dilemma,
    war_of_attrition,
    zero_sum,
)
from solvers.n_player.generators import cournot, covariant_crowd, lowest_unique_bid
from solvers.trees.generators import kuhn_poker, leduc_poker, liars_dice, signalling

__all__ = [
    "bertrand",
    "cournot",
    "covariant",
    "covariant_crowd",
    "hard_to_solve",
    "kuhn_poker",
    "leduc_poker",
    "liars_dice",
    "lowest_unique_bid",
    "random",
    "sgc",
    "signalling",
    "travelers_dilemma",
    "war_of_attrition",
    "zero_sum",
]

GENERATORS: dict[str, Callable[..., Any]] = {
    name.replace("_", "-"): globals()[name] for name in __all__
}
