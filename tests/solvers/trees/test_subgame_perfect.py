"""`enumerate` with `subgame_perfect`."""

import math
from fractions import Fraction

import pytest

from solvers import InvalidInput, solve, verify
from tests.support.effort import cases
from tests.support.refinements import check_sequential, pure_subgame_perfect, ultimatum
from tests.support.trees import ENTRY, Walker, move, planted, random_tree

PERFECT = {"subgame_perfect": True}
PURE = PERFECT | {"pure_only": True}


def at_once(a, b):
    """A matrix game, as a subgame."""
    rows = {
        f"r{i}": move(
            1, "unseen", **{f"c{j}": pair for j, pair in enumerate(zip(*own, strict=True))}
        )
        for i, own in enumerate(zip(a, b, strict=True))
    }
    return move(0, "inside", **rows)


def after_opting_in(outside, a, b):
    return {"players": ["A", "B"], "tree": move(0, "start", out=outside, enter=at_once(a, b))}


def listed(document, options):
    return solve(planted(document), "enumerate", options=options, deadline_s=600)


def small_trees():
    for seed in range(cases(100, 600)):
        document = random_tree(seed, depth=3 + seed % 2, hidden=0.3, widest=2 + seed % 2)
        sets = planted(document).information_sets
        if math.prod(len(one["actions"]) for own in sets for one in own) <= cases(64, 256):
            yield document, sets


def test_the_pure_ones_are_those_that_trying_every_profile_finds():
    counts = set()
    for document, sets in small_trees():
        result = listed(document, PURE)
        found = sorted(one.exact.strategies for one in result.equilibria)
        assert found == sorted(pure_subgame_perfect(document, sets))
        assert (result.complete, result.covers) == (True, "pure subgame perfect")
        counts.add(min(len(found), 2))
    assert counts >= {1, 2}


def test_each_mixed_one_is_subgame_perfect_and_no_pure_one_is_missed():
    for document, sets in small_trees():
        result = listed(document, PERFECT)
        found = [one.exact.strategies for one in result.equilibria]
        assert found and all(Walker(document, one).is_subgame_perfect() for one in found)
        assert all(one in found for one in pure_subgame_perfect(document, sets))
        members = sorted(at for one in result.components for at in one.equilibria)
        assert members == [*range(len(found))]
        for one in result.equilibria:
            if one.sequential:
                check_sequential(document, one.to_dict())
        # `auto` finds its own, which a list that is whole and finite must have.
        if result.complete and len(result.components) == len(found):
            assert solve(planted(document)).best.exact.strategies in found


def test_a_subgame_that_is_not_reached_may_need_mixing():
    document = after_opting_in((5, 5), [[1, 0], [0, 1]], [[0, 1], [1, 0]])
    result, half = listed(document, PERFECT), [Fraction(1, 2)] * 2
    assert [one.exact.strategies for one in result.equilibria] == [[[[1, 0], half], [half]]]
    assert result.complete and result.sequential
    assert "no pure subgame perfect equilibrium" in repr(listed(document, PURE))
    plain = listed(document, None)
    assert not any(one.subgame_perfect for one in plain.equilibria)
    assert "every tree has at least one" in plain.notes[0]


def test_each_equilibrium_of_a_subgame_gives_its_own():
    result = listed(after_opting_in((2, 2), [[3, 0], [0, 1]], [[1, 0], [0, 3]]), PERFECT)
    assert sorted(one.exact.payoffs for one in result.equilibria) == [(2, 2), (2, 2), (3, 1)]
    assert result.complete and result.stop_reason == "exhausted"


def test_an_ultimatum_with_many_offers():
    with pytest.raises(InvalidInput, match=r"options\.subgame_perfect=true"):
        listed(ultimatum(100), None)
    result = listed(ultimatum(100), PURE | {"order_by": "column_payoff"})
    assert [one.payoffs for one in result.equilibria] == [(99, 1), (100, 0)]
    assert result.complete and result.best is result.equilibria[0]


def test_a_list_is_not_complete_if_a_player_may_be_indifferent_inside_a_continuum():
    """If nothing is accepted with chance 3/4, both low offers are best, and that is not listed."""
    result = listed(ultimatum(4), PERFECT)
    between = [[[Fraction(1, 2)] * 2 + [0] * 3], [[Fraction(3, 4), Fraction(1, 4)]] + [[1, 0]] * 4]
    assert verify(planted(ultimatum(4)), strategies=between).subgame_perfect
    assert (result.complete, result.stop_reason) == (False, "exhausted")
    assert "there may be other subgame perfect equilibria" in result.notes[0]


def test_it_is_complete_if_nothing_turns_on_the_continuum():
    document = ENTRY | {"tree": move(0, out=(5, 0), enter=move(1, a=(1, 1), b=(2, 1)))}
    result = listed(document, PERFECT)
    assert result.complete and [one.equilibria for one in result.components] == [[0, 1]]


def test_a_long_list_stops_at_its_limit():
    ties = {f"way {k}": move(1, a=(0, 0), b=(0, 0)) for k in range(40)}
    result = listed(ENTRY | {"tree": move(0, **ties)}, PURE | {"max_equilibria": 30})
    assert (len(result.equilibria), result.complete, result.stop_reason) == (30, False, "budget")
    assert listed(ultimatum(3), PURE | {"max_equilibria": 2}).complete


def test_the_plain_list_marks_just_those_that_are_sequential():
    low, high = (
        move(1, "entry", fight=(-1, -1), share=(1, 1)),
        move(1, "entry", fight=(-1, 0), share=(2, 1)),
    )
    result = listed(ENTRY | {"tree": move(0, out=(0, 2), low=low, high=high)}, None)
    assert all(one.subgame_perfect for one in result.equilibria) and not result.notes
    assert {(one.payoffs, one.sequential) for one in result.equilibria} == {
        ((0, 2), False),
        ((2, 1), True),
    }
