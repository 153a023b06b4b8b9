"""`enumerate` on trees of three or more players."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from solvers import InvalidInput, solve
from tests.solvers.n_player.test_listing import NINE
from tests.support.effort import cases
from tests.support.n_player import IRRATIONAL
from tests.support.n_player_trees import auction
from tests.support.refinements import pure_subgame_perfect
from tests.support.trees import Walker, move, planted, random_tree

PURE, PERFECT = {"pure_only": True}, {"subgame_perfect": True}


def listed(document, options=None):
    return solve(planted(document), "enumerate", options=options, deadline_s=600)


def of_three(root):
    return {"players": ["A", "B", "C"], "tree": root}


def at_once(payoffs, taken=()):
    """A game in strategic form, as a subgame."""
    payoffs = np.asarray(payoffs)
    if (player := len(taken)) == payoffs.ndim - 1:
        return tuple(payoffs[:, *taken].tolist())
    actions = range(payoffs.shape[1 + player])
    return move(player, "unseen", **{f"a{at}": at_once(payoffs, (*taken, at)) for at in actions})


def in_turn(seed):
    """Three players move, and then the first again. Each sees some of the earlier moves."""
    rng = np.random.default_rng(seed)
    sees = rng.random((4, 3)) < 0.4
    sees[3, 0] = True

    def grow(taken):
        if len(taken) == 4 or (taken and rng.random() < 0.2 * len(taken)):
            return tuple(rng.integers(3 if seed % 2 else 50, size=3).tolist())
        known = f"{len(taken)} {[*itertools.compress(taken, sees[len(taken)])]}"
        return move(len(taken) % 3, known, a=grow((*taken, 0)), b=grow((*taken, 1)))

    return of_three(grow(()))


def small_trees(count):
    for seed in range(count):
        for document in in_turn(seed), random_tree(seed, 3, depth=4, hidden=0.6, widest=2):
            sets = planted(document).information_sets
            if all(sets) and math.prod(len(one["actions"]) for own in sets for one in own) <= 32:
                yield document, sets


def pure_profiles(sets):
    units = [[np.eye(len(one["actions"]), dtype=int).tolist() for one in own] for own in sets]
    for profile in itertools.product(*(itertools.product(*own) for own in units)):
        yield [[*plan] for plan in profile]


def reduced(document, strategies):
    """Each player's play at the sets that its own moves can lead to."""
    walker, kept = Walker(document, strategies), set()

    def visit(node, player):
        is_own = node.get("player") == player
        for at, (chance, child) in enumerate(walker.steps(node) if "children" in node else ()):
            if is_own and chance:
                kept.add((walker.key(node), at))
            if chance or not is_own:
                visit(child, player)

    for player in range(3):
        visit(document["tree"], player)
    return frozenset(kept)


def test_the_pure_ones_are_those_that_trying_every_profile_finds():
    counts = set()
    for document, sets in small_trees(cases(16, 500)):
        result, perfect = listed(document, PURE), listed(document, PURE | PERFECT)
        found = [reduced(document, one.exact.strategies) for one in result.equilibria]
        stable = (one for one in pure_profiles(sets) if not any(Walker(document, one).gains()))
        assert {*found} == {reduced(document, one) for one in stable}
        assert len({*found}) == len(found) and result.complete and perfect.complete
        strategies = sorted(one.exact.strategies for one in perfect.equilibria)
        assert strategies == sorted(pure_subgame_perfect(document, sets))
        counts.add(min(len(found) - len(strategies), 1))
    assert counts >= {0, 1}


def test_each_mixed_one_is_exact_and_no_pure_one_is_missed():
    verdicts = set()
    for document, sets in small_trees(cases(10, 300)):
        plain, perfect = listed(document), listed(document, PERFECT)
        assert not any(any(Walker(document, e.exact.strategies).gains()) for e in plain.equilibria)
        found = [one.exact.strategies for one in perfect.equilibria]
        assert all(Walker(document, one).is_subgame_perfect() for one in found)
        assert all(one in found for one in pure_subgame_perfect(document, sets))
        assert all(
            one.complete or "listed in full" in one.notes[0] or "infinitely many" in one.notes[0]
            for one in (plain, perfect)
        )
        if perfect.complete and len(perfect.components) == len(found):
            assert solve(planted(document)).best.exact.strategies in found
        verdicts.add(perfect.complete)
    assert verdicts == {True, False}


def test_a_subgame_of_three_gives_an_equilibrium_for_each_of_its_own():
    a, b, c = np.indices((2, 2, 2))
    hunt = np.array([np.where(own, 4 * (a + b + c == 3), 1) for own in (a, b, c)])
    result = listed(of_three(move(2, "start", out=(0, 0, 2), enter=at_once(hunt))), PERFECT)
    plays = sorted((one.exact.strategies[0][0][1], one.payoffs) for one in result.equilibria)
    assert plays == [(0, (0, 0, 2)), (Fraction(1, 2), (0, 0, 2)), (1, (4, 4, 4))]
    assert result.complete and not result.notes
    assert listed(of_three(at_once(hunt))).complete


@pytest.mark.parametrize("options", [{}, PERFECT])
@pytest.mark.parametrize(("payoffs", "count", "lacking"), [(IRRATIONAL, 0, 1), (NINE, 9, 0)])
def test_an_irrational_equilibrium_is_left_out_with_a_note(payoffs, count, lacking, options):
    result = listed(of_three(at_once(payoffs)), options)
    assert (len(result.equilibria), result.complete) == (count, not lacking)
    assert result.stop_reason == "exhausted" and not any(one.radius for one in result.equilibria)
    assert ("at least 1 equilibrium for which no exact" in " ".join(result.notes)) == bool(lacking)


@pytest.mark.parametrize("options", [{}, PERFECT])
def test_where_only_two_have_a_choice_the_list_is_of_the_extreme_ones(options):
    """The one without a choice counts towards welfare all the same."""
    rows = {
        name: move(2, "unseen", left=left, right=right)
        for name, left, right in [("up", (2, 0, 1), (2, 50, 1)), ("down", (3, 0, 2), (0, 0, 0))]
    }
    result = listed(of_three(move(0, **rows)), options | {"order_by": "welfare"})
    assert result.complete and [sum(one.exact.payoffs) for one in result.equilibria] == [
        53,
        Fraction(59, 3),
        5,
    ]
    assert [one.equilibria for one in result.components] == [[0, 1], [2]]
    assert "equilibria (3 listed)" in repr(result)


def test_a_stage_that_is_too_large_to_finish_gives_what_it_has():
    payoffs = np.random.default_rng(3).integers(1000, size=(3, 9, 9, 9))
    result = listed(of_three(at_once(payoffs)), PERFECT | {"max_equilibria": 1})
    assert (len(result.equilibria), result.complete, result.stop_reason) == (1, False, "budget")


def test_a_strategic_form_that_is_too_large_is_refused():
    with pytest.raises(InvalidInput, match="the tree's strategic form is too large: a 27×27×27×27"):
        listed(auction(4, 3, 1), PURE)
