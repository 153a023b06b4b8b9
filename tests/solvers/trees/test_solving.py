"""Answers on trees, against a checker that walks them."""

import contextlib
import itertools
import json
import pickle
from fractions import Fraction

import numpy as np
import pytest

import anynash
from anynash import InvalidInput, NPlayerGame, Tree, generators, solve, solve_many, verify
from solvers.core.errors import InputTooLarge
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support.effort import cases
from tests.support.games import SMALL, build, corpus_files, expected
from tests.support.n_player import IRRATIONAL
from tests.support.trees import (
    ENTRY,
    Walker,
    bayesian_tree,
    check_n_player_tree,
    check_tree,
    move,
    planted,
    random_tree,
)

WAYS = [{}, {"arithmetic": "exact"}, {"algorithm": "lemke"}, {"algorithm": "rrl"}]
EDGES = {
    "ties": (0, 1),
    "near ties": (1, "1.000000000000000000000000001", "0.999999999999999999999999999", 0),
    "scales": ("1e400", "-1e400", "1e-400", 0, 1),
    "offset": (10**20, 10**20 + 1, 10**20 + 2),
}


def solved(document, **request):
    return solve(planted(document), deadline_s=300, **request).to_dict()


@pytest.mark.parametrize("path", corpus_files("trees"))
def test_the_corpus(path):
    facts = expected(path)
    if not facts["perfect_recall"]:
        with pytest.raises(InvalidInput, match="lacks perfect recall: in the information set"):
            anynash.read(path)
        return
    tree = anynash.read(path)
    assert [*map(len, tree.information_sets)] == facts["information_sets"]
    if facts["players"] > 2:
        assert check_n_player_tree(tree, solve(tree, deadline_s=300).to_dict())
        return
    for algorithm in ["auto", "lemke"] + ["lp"] * ("value" in facts):
        payoffs = check_tree(tree.to_json(), solve(tree, algorithm, deadline_s=300).to_dict())
        assert payoffs[0] == Fraction(facts.get("value", payoffs[0]))


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_random_trees_full_of_ties(way):
    for seed in range(cases(20, 400)):
        document = random_tree(seed, depth=3 + seed % 4, zero_sum=seed % 3 == 0)
        check_tree(document, solved(document, **way))


@pytest.mark.parametrize("edge", EDGES)
def test_payoffs_that_floats_cannot_hold(edge):
    for seed in range(cases(8, 60)):
        document = random_tree(seed, depth=4 + seed % 2, payoffs=EDGES[edge], hidden=0.7)
        check_tree(document, solved(document))


def test_trees_with_private_types():
    for seed in range(cases(3, 20)):
        document = bayesian_tree(seed, types=4, actions=3, rounds=3)
        check_tree(document, solved(document))


@pytest.mark.parametrize(
    ("tree", "algorithms", "value"),
    [
        (generators.kuhn_poker, ["auto", "cfr", "lp", "lemke", "rrl"], Fraction(-1, 18)),
        (generators.liars_dice, ["auto", "cfr", "lp"], Fraction(1, 16)),
        (generators.leduc_poker, ["auto"], pytest.approx(-0.0856064240, abs=1e-9)),
    ],
)
def test_the_known_values(tree, algorithms, value):
    for algorithm in algorithms:
        assert (
            check_tree(tree().to_json(), solve(tree(), algorithm, deadline_s=300).to_dict())[0]
            == value
        )


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_an_empty_threat_is_not_the_answer(way):
    job = solved(ENTRY, **way)
    assert (job["best"]["strategies"], job["subgame_perfect"]) == ([[[0, 1]], [[0, 1]]], True)
    threat = verify(planted(ENTRY), strategies=[[[1, 0]], [[1, 0]]])
    assert (threat.certified, threat.subgame_perfect, threat.reach) == (True, False, [[1], [0]])


def test_a_subgame_that_play_never_reaches_is_solved_too():
    pennies = move(
        0,
        heads=move(1, "blind", heads=(3, 0), tails=(0, 1)),
        tails=move(1, "blind", heads=(0, 1), tails=(1, 0)),
    )
    best = solve(Tree(move(0, out=(5, 5), play=pennies), ["a", "b"])).best
    assert best.exact.strategies == [
        [[1, 0], [Fraction(1, 2)] * 2],
        [[Fraction(1, 4), Fraction(3, 4)]],
    ]


def test_backward_induction_for_many_players_and_at_the_greatest_depth():
    for seed in range(10):
        document = random_tree(seed, players=5, depth=5, hidden=0)
        check_tree(document, solved(document))
    node = {"payoffs": [0, 0, 0]}
    for turn in range(10_000):
        node = move(turn % 3, go=node, stop=[turn + 1] * 3)
    tree = Tree(node, [*"abc"])
    for copy in (anynash.parse(tree.to_json()), anynash.parse(tree.to_efg())):
        result = solve(copy, deadline_s=300)
        assert (result.best.exact.payoffs, result.subgame_perfect) == ((10_000,) * 3, True)
    with pytest.raises(InvalidInput, match="more than 10000 moves deep"):
        Tree(move(0, go=node), [*"abc"])


def small_trees():
    """With few strategies, since ties give the larger ones many thousands of equilibria."""
    for seed in itertools.count():
        document = random_tree(seed, depth=3, zero_sum=seed % 2)
        tree = planted(document)
        with contextlib.suppress(InputTooLarge):
            if sum(tree.strategic_form().shape) <= 24:
                yield document, tree, seed % 2


def test_small_trees_agree_with_their_strategic_form():
    for document, tree, is_zero_sum in itertools.islice(small_trees(), cases(25, 150)):
        listed, matrices = (
            solve(game, "enumerate", deadline_s=600) for game in (tree, tree.strategic_form())
        )
        assert listed.complete
        assert {one.exact.payoffs for one in listed.equilibria} == {
            one.exact.payoffs for one in matrices.equilibria
        }
        assert sorted(at for one in listed.components for at in one.equilibria) == [
            *range(len(listed.equilibria))
        ]
        for one in listed.equilibria:
            walker = Walker(document, one.exact.strategies)
            assert (any(walker.gains()), walker.is_subgame_perfect()) == (
                False,
                one.subgame_perfect,
            )
        if is_zero_sum:
            assert solve(tree).best.exact.payoffs == matrices.best.exact.payoffs


def test_the_reduced_form_leaves_out_what_a_strategy_rules_out():
    game = Tree(
        move(0, out=(1, 1), on=move(1, stop=(0, 2), go=move(0, left=(3, 0), right=("1/3", 4)))),
        ["a", "b"],
    ).strategic_form()
    assert (game.row_labels, game.column_labels) == (
        ["out", "on, left", "on, right"],
        ["stop", "go"],
    )
    assert json.loads(game.to_json())["A"] == [[1, 1], [0, 3], [0, "1/3"]]
    assert generators.kuhn_poker().strategic_form().shape == (27, 64)
    with pytest.raises(InvalidInput, match="strategic form is countless×countless"):
        generators.leduc_poker().strategic_form()


def test_any_behaviour_is_measured_exactly():
    for seed in range(cases(30, 200)):
        document = random_tree(seed, players=1 + seed % 4, payoffs=(0, 1, 5, "1/3"))
        tree = planted(document)
        rough = solve(tree, max_steps=0).best
        strategies = [
            [[Fraction(1, len(mix))] * len(mix) for mix in own] for own in rough.strategies
        ]
        exact, walker = verify(tree, strategies=strategies), Walker(document, strategies)
        assert (
            exact.gains
            == tuple(map(float, walker.gains()))
            == pytest.approx(rough.gains, abs=1e-12)
        )
        assert (
            exact.exact.payoffs
            == tuple(walker.payoffs())
            == pytest.approx(rough.payoffs, abs=1e-12)
        )
        assert (exact.epsilon, exact.regret) == pytest.approx(
            (rough.epsilon, rough.regret), abs=1e-12
        )
        assert exact.subgame_perfect == (exact.certified and walker.is_subgame_perfect())


def test_a_gain_far_below_rounding_is_not_certified():
    tree = Tree(move(0, a=move(0, c=["1e-400"], d=[0]), b=[-1]), ["alone"])
    profile = verify(tree, strategies={"alone": {"start": {"a": 1}, "after a": {"d": 1}}})
    assert (profile.certified, profile.radius, profile.epsilon > 0) == (False, None, True)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"algorithm": "lh"}, "lh does not apply to a tree; choose from auto, cfr, lp, lemke, rrl"),
        ({"algorithm": "lp"}, "constant-sum"),
        ({"options": {"prior": {"x": [1, 0], "y": [1, 0]}}}, "options.prior has x and y"),
    ],
)
def test_what_does_not_fit_is_refused(asked, message):
    with pytest.raises(InvalidInput, match=message):
        solve(planted(ENTRY), **asked)
    with pytest.raises(InvalidInput, match="cfr does not apply to a two-player matrix game"):
        solve(build(SMALL), "cfr")


def test_limits_and_seeds_hold():
    tree, seen = generators.leduc_poker(rake=0.05), []
    first, again = (solve(tree, max_steps=300, on_progress=seen.append) for _ in range(2))
    assert (first.stop_reason, first.steps, first.subgame_perfect) == ("budget", 300, False)
    assert first.best.strategies == again.best.strategies
    assert first.best.epsilon < 1e-3 < seen[0].epsilon
    assert solve(tree, target_epsilon=1e-3).stop_reason == "target"
    assert solve(tree, cancelled=lambda: True).best.found_by == "uniform"
    assert solve(generators.liars_dice(3), parallel=3).subgame_perfect


def test_a_checkpoint_keeps_the_subgames_that_are_solved():
    stages = [bayesian_tree(seed, 3, 2, 3)["tree"] for seed in range(6)]
    document = {
        "players": ["a", "b"],
        "tree": move(
            0,
            **{
                f"to {at}": json.loads(
                    json.dumps(one).replace('"infoset": "', f'"infoset": "{at}/')
                )
                for at, one in enumerate(stages)
            },
        ),
    }
    whole = solve(tree := planted(document), arithmetic="exact")
    first = Run(tree, Request(arithmetic="exact", max_steps=whole.steps - 1))
    first.work()
    second = Run(tree, Request(arithmetic="exact"), checkpoint=first.checkpoint())
    second.work()
    assert second.best.exact == whole.best.exact
    assert second.steps < 1.5 * whole.steps


def test_trees_take_their_place_among_many_games_and_can_be_pickled():
    results = solve_many([planted(ENTRY), build(SMALL), generators.signalling(3)])
    assert [(one.form, one.best.certified) for one in results] == [
        ("tree", True),
        ("bimatrix", True),
        ("tree", True),
    ]
    assert pickle.loads(pickle.dumps(results[2])).to_dict() == results[2].to_dict()
    assert results[0].best.by_label()[1] == {"after enter": {"fight": 0, "share": 1}}
    assert results[0].best.to_frame().probability["Entrant", "start", "enter"] == 1


def at_once(payoffs, name, chosen=()):
    """A game of many players as a tree in which none sees another's move."""
    if len(chosen) == len(payoffs):
        return {"payoffs": [int(own) for own in np.array(payoffs)[:, *chosen]]}
    return move(
        len(chosen), name, **{f"a{at}": at_once(payoffs, name, (*chosen, at)) for at in range(2)}
    )


def test_random_trees_of_many_players():
    for seed in range(cases(30, 300)):
        tree = planted(
            random_tree(
                seed, players=3 + seed % 2, depth=4, payoffs=range(-4, 5), hidden=0.8, widest=2
            )
        )
        assert check_n_player_tree(tree, solve(tree, deadline_s=300).to_dict())


@pytest.mark.parametrize(("outside", "entry"), [(0, [0, 1]), (2, [1, 0])])
def test_an_irrational_subgame_is_carried_up_to_the_root(outside, entry):
    tree = Tree(move(0, out=(outside, 9, 9), enter=at_once(IRRATIONAL, "blind")), [*"abc"])
    result = solve(tree)
    # Off the path it leaves an exact equilibrium, whose subgame is only very near one.
    assert check_n_player_tree(tree, result.to_dict()) == (result.best.radius > 0) == entry[1]
    assert result.best.strategies[0][0] == entry
    alone = solve(NPlayerGame(IRRATIONAL)).best.strategies
    assert [own[-1] for own in result.best.strategies] == alone


def test_a_choice_that_turns_on_an_irrational_value_is_not_guessed():
    tree = Tree(move(0, left=at_once(IRRATIONAL, "l"), right=at_once(IRRATIONAL, "r")), [*"abc"])
    evenly = solve(tree, deadline_s=300)
    assert check_n_player_tree(tree, evenly.to_dict())
    assert (evenly.best.strategies[0][0], evenly.notes) == ([0.5, 0.5], [])
    first, *others = evenly.best.strategies
    left = solve(tree, options={"prior": [[[1, 0], *first[1:]], *others]}, deadline_s=300)
    assert not check_n_player_tree(tree, left.to_dict())
    assert "solved whole" in left.notes[0]


def test_a_run_that_is_cut_short_still_gives_an_epsilon():
    tree = planted(bayesian_tree(0, types=12, actions=2, rounds=3, players=3))
    result = solve(tree, max_steps=30)
    assert result.stop_reason == "budget"
    assert result.best.epsilon < solve(tree, max_steps=0).best.epsilon / 3
