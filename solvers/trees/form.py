"""The form of a game tree."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NoReturn

from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.errors import InvalidInput
from solvers.engine.form import Form, description
from solvers.engine.refinement import Refinement
from solvers.trees.algorithms.refinement.search import start_refining
from solvers.trees.algorithms.registry import ALGORITHMS
from solvers.trees.game import Tree
from solvers.trees.judging import TreeCandidate, judge, marked, uniform_profile
from solvers.trees.verifying import verify


def _describe(tree: Tree) -> dict[str, Any]:
    return description(tree, players=tree.players, information_sets=tree.information_sets)


def _relisted(profile: Mapping[str, Any]) -> TreeCandidate:
    flat = [text for own in profile["exact"]["strategies"] for mix in [["1"], *own] for text in mix]
    return Candidate([*map(mpq, flat)], profile["found_by"])


def _refuse_analysis(tree: Tree) -> NoReturn:
    raise InvalidInput(
        "analyse does not take a tree, but does take its strategic form",
        code="unsuitable_algorithm",
    )


TREE = Form(
    noun="a tree",
    algorithms=ALGORITHMS,
    judge=judge,
    default_profile=uniform_profile,
    verify=verify,
    verify_with_trembles=verify,
    describe=_describe,
    relisted=_relisted,
    analysable=_refuse_analysis,
    claims=("subgame_perfect", "sequential"),
    refinement=Refinement(start_refining, lambda tree: partial(marked, tree)),
)
