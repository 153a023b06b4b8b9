"""`logit` on trees, against the definition of the agent form's quantal response equilibrium."""

import json
import math
from collections import defaultdict

import numpy as np
import pytest

from anynash import Game, NPlayerGame, Tree, generators, solve
from solvers.core.errors import InputTooLarge
from tests.support.effort import cases
from tests.support.n_player import IRRATIONAL
from tests.support.n_player_trees import HORSE, SIGNALLING, auction, private_types, signalling
from tests.support.refinements import check_sequential
from tests.support.trees import ENTRY, Walker, check_n_player_tree, move, planted, random_tree


def logit(tree, precision=None):
    options = {} if precision is None else {"lambda": precision}
    return solve(tree, "logit", options=options, deadline_s=600)


def responses(document, mixes, precision):
    """Each set's logit response to these mixes, which are by `Walker.key`."""
    walker = Walker.__new__(Walker)
    walker.root, walker.players, walker.mixes = document["tree"], document["players"], mixes
    members, waiting = defaultdict(list), [(1.0, walker.root)]
    while waiting:
        reach, node = waiting.pop()
        if key := walker.key(node):
            members[key].append((reach, node))
        waiting += [(reach * share, child) for share, child in walker.steps(node)]
    found = {}
    for key, nodes in members.items():
        earned = sum(
            reach * np.array([float(walker.value(child, key[0])) for child in node["children"]])
            for reach, node in nodes
        ) / (sum(reach for reach, _ in nodes) or 1)
        weights = np.exp(precision * (earned - earned.max()))
        found[key] = weights / weights.sum()
    return found


def by_key(document, strategies):
    walker, waiting = Walker.__new__(Walker), [iter(own) for own in strategies]
    walker.players = document["players"]
    keys = dict.fromkeys(filter(None, map(walker.key, walker.nodes(document["tree"]))))
    return {key: next(waiting[key[0]]) for key in keys}


@pytest.mark.parametrize("seed", range(cases(9, 90)))
def test_the_point_at_lambda_is_its_own_logit_response(seed):
    document = random_tree(seed, 1 + seed % 3, payoffs=range(-9, 10), hidden=0.7)
    for precision in 0, 0.3, 4:
        result = logit(planted(document), precision)
        mixes = by_key(document, result.best.strategies)
        for key, mix in responses(document, mixes, precision).items():
            assert np.allclose(mix, mixes[key], atol=1e-7)
        assert result.stop_reason in ("target", "equilibrium")


def test_one_entry_game_by_hand():
    shares = 1 / (1 + math.exp(-2))
    enters = 1 / (1 + math.exp(1 - 2 * shares))
    found = logit(planted(ENTRY), 1).best.strategies
    assert np.allclose(found, [[[1 - enters, enters]], [[1 - shares, shares]]])


@pytest.mark.parametrize("players", [2, 3])
@pytest.mark.parametrize("precision", [0.7, None])
def test_moves_made_at_once_have_the_branch_of_their_table(players, precision):
    for seed in range(cases(2, 20)):
        table = np.random.default_rng(seed).integers(0, 50, (players, *[3] * players))
        tree = planted(private_types([[0]] * players, range(3), lambda _, at, t=table: t[:, *at]))
        expected = logit(NPlayerGame(table) if players > 2 else Game(*table), precision).best
        found = [own[0] for own in logit(tree, precision).best.strategies]
        assert np.allclose(found, expected.strategies, atol=1e-6)


@pytest.mark.parametrize(
    "document",
    [
        HORSE,
        ENTRY,
        json.loads(generators.kuhn_poker().to_json()),
        json.loads(generators.signalling(3).to_json()),
        auction(3, 3, 2),
        *(signalling(0, kind) for kind in SIGNALLING),
    ],
)
def test_the_limit_is_sequential(document):
    result = logit(planted(document))
    check_sequential(document, result.best.to_dict())
    assert result.notes == []


@pytest.mark.parametrize("prize", [10, 1000, 10**6])
def test_an_action_that_had_faded_comes_back_when_beliefs_turn(prize):
    centre = move(1, "which", up=(0, prize), down=(0, 0))
    right = move(1, "which", up=(1, 0), down=(3, 1))
    best = logit(Tree(move(0, left=(1, 1), centre=centre, right=right), ["a", "b"])).best
    assert (best.sequential, best.payoffs) == (True, (3, 1))


def test_an_irrational_limit_is_proved():
    table = np.array(IRRATIONAL)
    tree = planted(private_types([[0]] * 3, range(2), lambda _, at: table[:, *at]))
    result = logit(tree)
    assert result.best.radius > 0
    assert check_n_player_tree(tree, result.to_dict())


def test_a_tree_with_no_choice_has_its_one_profile():
    for root in {"payoffs": [1, 2]}, move(0, only=(1, 2)):
        assert logit(Tree(root, ["a", "b"])).best.certified


def test_a_tree_that_is_too_wide_is_refused():
    wide = Tree(move(0, **{f"a{at}": [at] for at in range(3001)}), ["alone"])
    with pytest.raises(InputTooLarge, match="up to 3000 actions"):
        logit(wide)
