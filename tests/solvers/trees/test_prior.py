"""Starting a tree from an earlier answer."""

import numpy as np
import pytest

from anynash import InvalidInput, Tree, generators, solve
from tests.support.n_player_trees import private_types
from tests.support.trees import ENTRY, bayesian_tree, check_n_player_tree, move, planted


def stag_hunt(players, stag):
    """All hunt the stag, or none does, or all mix."""

    def pay(_, hunts):
        return [stag * all(hunts) if own else 1 for own in hunts]

    return planted(private_types([["any"]] * players, [0, 1], pay))


@pytest.mark.parametrize(
    ("players", "near", "found"),
    [
        (2, 0.001, 0),
        (2, 0.999, 1),
        (2, 0.26, 1 / 4),
        (3, 0.001, 0),
        (3, 0.999, 1),
        (3, 0.51, 1 / 2),
    ],
)
def test_the_equilibrium_near_the_prior_is_the_one_found(players, near, found):
    result = solve(stag_hunt(players, 4), options={"prior": [[[1 - near, near]]] * players})
    assert result.best.certified
    assert result.best.strategies == [[[1 - found, found]]] * players


@pytest.mark.parametrize("players", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_tree_that_has_changed_a_little_keeps_its_equilibrium(players, seed):
    before, after = (planted(bayesian_tree(seed, 3, 2, 3, digits, players)) for digits in (4, 5))
    earlier = solve(before, seed=7, deadline_s=300).best
    result = solve(after, options={"prior": earlier, "refine": "never"}, deadline_s=300)
    check_n_player_tree(after, result.to_dict())
    assert result.best.found_by == "prior"
    assert np.allclose(result.best.payoffs, earlier.payoffs, atol=1e-2)


def test_it_may_be_a_profile_its_json_or_its_strategies_by_name():
    tree = generators.kuhn_poker()
    best = solve(tree).best
    by_name = dict(zip(tree.players, best.by_label(), strict=True))
    for prior in best, best.to_dict(), best.to_dict()["exact"], best.strategies, by_name:
        again = solve(tree, options={"prior": prior}).best
        assert (again.certified, again.payoffs) == (True, best.payoffs)


def test_it_breaks_ties_between_single_moves():
    tree = Tree(move(0, a=[1], b=[1], c=[0]), ["alone"])
    for prior, chosen in ([0, 1, 0], 1), ([0.6, 0.4, 0], 0), ([0, 0.1, 0.9], 1):
        assert solve(tree, options={"prior": [[prior]]}).best.strategies[0][0][chosen] == 1


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        ([[[1, 0]]], "options.prior has 1 entry; it needs one for each player, 2"),
        ([[[1, 0]], [[0.5, 0.2]]], r"options.prior\[1\]\[0\] sums to 0.7"),
        ({"strategies": [[[1, 0]], [{"flee": 1}]]}, r"prior.strategies\[1\]\[0\] has .flee."),
    ],
)
def test_one_that_does_not_fit_is_refused(prior, message):
    with pytest.raises(InvalidInput, match=message) as caught:
        solve(planted(ENTRY), options={"prior": prior})
    assert caught.value.pointer.startswith("/options/prior")
