"""An earlier answer for a tree, given as the place to start from."""

import numpy as np

from solvers.bimatrix.prior import PriorStrategies
from solvers.core.errors import pointer_to
from solvers.engine.algorithm import bad_option
from solvers.engine.search import Options
from solvers.kernels.arrays import Floats
from solvers.trees.game import Tree
from solvers.trees.verifying import read_behaviour


def prior_behaviour(tree: Tree, options: Options) -> Floats | None:
    """Raises InvalidInput if it does not fit the tree."""
    if (prior := getattr(options, "prior", None)) is None:
        return None
    if not isinstance(prior, PriorStrategies):
        raise bad_option(
            "prior",
            "has x and y, but a tree needs an earlier best, or its strategies: for each player and "
            "information set, the probability of each action",
        )
    behaviour, _ = read_behaviour(
        tree, prior.strategies, ".".join(prior.place), pointer_to(*prior.place)
    )
    return np.array(behaviour, np.float64)
