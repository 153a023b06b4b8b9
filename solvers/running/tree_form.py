"""The form of a game tree, and its algorithms."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import msgspec
from gmpy2 import mpq

from solvers.algorithms.enumerate.search import Enumeration
from solvers.algorithms.tree.listing import LISTABLE, TreeListing
from solvers.algorithms.tree.search import TreeSearch
from solvers.formats.efg import to_efg
from solvers.formats.json_tree import tree_document, tree_to_json
from solvers.formats.packed_tree import TREE_VERSION, pack_tree, unpack_tree
from solvers.games.errors import InvalidInput
from solvers.games.tree.strategic import Reduced
from solvers.games.tree.tree import Tree, parts_of, sequence_form
from solvers.proof.general import Offer
from solvers.proof.tree.judging import judge_tree, uniform_behaviour, verify_behaviour
from solvers.running.form import Form, plain_search, refusing_options
from solvers.running.registry import ALGORITHMS, Algorithm, Perfection
from solvers.searching.findings import Findings

_KERNELS = frozenset({"trees", "proving", "numbers"})


@dataclass(frozen=True)
class _TreeFindings(Perfection, Enumeration):
    pass


def _check_two_players(tree: Tree, name: str) -> None:
    if len(tree.players) > 2:
        raise InvalidInput(
            f"{name} takes a tree of two players, and this has {len(tree.players)}; use auto"
        )


def _check_lp(tree: Tree) -> None:
    if not sequence_form(tree).worth.is_constant_sum:
        raise InvalidInput(
            "lp needs a constant-sum game, and this tree's payoffs add up to different "
            "totals; use auto or rrl"
        )


def _check_enumerate(tree: Tree, options: Any) -> None:
    _check_two_players(tree, "enumerate")
    Reduced(sequence_form(tree), LISTABLE)


def _by_stages(
    name: str, like: Algorithm, more: Callable[[Tree], None] = lambda _: None, **changes: Any
) -> Algorithm:
    def check(tree: Tree, options: Any) -> None:
        refusing_options(options, "a tree")
        if name != "auto":
            _check_two_players(tree, name)
        more(tree)

    return replace(like, start=partial(TreeSearch, name), kernels=_KERNELS, check=check, **changes)


_CFR = Algorithm(
    "Counterfactual regret on a tree, finished by guessing which actions are played.",
    partial(TreeSearch, "cfr"),
    complete=False,
    pivots_exactly=False,
)
_LISTING = ALGORITHMS["enumerate"]
_ALGORITHMS = {
    "auto": _by_stages("auto", ALGORITHMS["auto"]),
    "cfr": _by_stages("cfr", _CFR),
    "lp": _by_stages("lp", ALGORITHMS["lp"], _check_lp),
    "lemke": _by_stages("lemke", ALGORITHMS["lemke"]),
    "rrl": _by_stages("rrl", ALGORITHMS["rrl"]),
    "enumerate": replace(
        _LISTING, start=TreeListing, kernels=_LISTING.kernels | _KERNELS, check=_check_enumerate
    ),
}


def _describe(tree: Tree) -> dict[str, Any]:
    about = {"form": tree.form, "shape": tree.shape, "players": tree.players}
    return about | {"information_sets": tree.information_sets, "subgame_perfect": False}


def _as_read(tree: Tree) -> bytes:
    about = {name: value for name, value in _describe(tree).items() if name != "subgame_perfect"}
    return msgspec.json.encode(
        tree_document(tree) | about | {"nodes": tree.size, "notes": tree.notes}
    )


def _with_claims(findings: Findings, best: Any) -> Findings:
    return _TreeFindings(**vars(findings), subgame_perfect=bool(best and best.subgame_perfect))


def _relisted(tree: Tree, profile: dict[str, Any]) -> Offer:
    flat = [text for own in profile["exact"]["strategies"] for mix in [["1"], *own] for text in mix]
    return Offer([*map(mpq, flat)], profile["found_by"])


TREE = Form(
    noun="a tree",
    algorithms=_ALGORITHMS,
    new_search=partial(plain_search, _ALGORITHMS),
    judge=judge_tree,
    stand_in=uniform_behaviour,
    verify=verify_behaviour,
    describe=_describe,
    pack=pack_tree,
    unpack=unpack_tree,
    stored_versions=(TREE_VERSION,),
    writers={"json": tree_to_json, "efg": to_efg, "as read": _as_read},
    relisted=_relisted,
    payoffs=lambda tree: [parts_of(tree).payoffs],
    with_claims=_with_claims,
)
