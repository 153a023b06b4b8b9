"""`sequential` against its definition, and `auto`'s choice of equilibrium in a tree."""

import json
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq

import anynash
from solvers import InvalidInput, generators, solve, solve_many, verify
from solvers.core.exact_profile import trembles_of
from solvers.core.profile import amended
from solvers.trees import beliefs
from solvers.trees.game import sequence_form
from solvers.trees.judging import with_trembles
from solvers.trees.sequential import Trembles, is_sequential
from tests.support.effort import cases
from tests.support.games import corpus_files, expected
from tests.support.refinements import STAY_OUT, THREAT, check_sequential
from tests.support.trees import ENTRY, bayesian_tree, check_tree, move, planted, random_tree

NEVER, ALWAYS = {"refine": "never"}, {"refine": "always"}
SCALES = [(-1, 0, 1), (0, 1, 2, 5), ("1e-40", 0, 1, "1e40"), ("1e400", 0, "1/3", -1)]
# Here fighting is best if the entrant came in high with a chance of 3/4 or more.
CREDIBLE = json.loads(json.dumps(THREAT))
CREDIBLE["tree"]["children"][2]["children"][0]["payoffs"] = [-1, "5/3"]


def check(document, **fields):
    job = solve(planted(document), deadline_s=600, **fields).to_dict()
    check_tree(document, job)
    assert job["sequential"]
    check_sequential(document, job["best"])
    return job


def hidden_centipede(length, seed):
    """Nobody learns how the coin fell, so there are no subgames."""
    rng = np.random.default_rng(seed)

    def leg():
        node = {"payoffs": rng.integers(0, 4, 2).tolist()}
        for at in reversed(range(length)):
            node = move(at % 2, f"turn {at}", take=rng.integers(0, 4, 2).tolist(), leave=node)
        return node

    sides = [{"action": side, "probability": "1/2"} | leg() for side in ("heads", "tails")]
    return {"players": ["A", "B"], "tree": {"player": "chance", "children": sides}}


@pytest.mark.parametrize("payoffs", SCALES)
def test_small_trees_are_all_sequential(payoffs):
    moved = 0
    for seed in range(80, cases(102, 600)):
        shape = {"depth": 3 + seed % 3, "hidden": (0.5, 0.8)[seed % 2], "payoffs": payoffs}
        is_zero_sum = seed % 4 == 0 and not isinstance(payoffs[0], str)
        job = check(random_tree(seed, zero_sum=is_zero_sum, **shape))
        moved += job["best"]["found_by"] == "refine"
    assert moved


@pytest.mark.parametrize("length", [10, 40, cases(60, 150)])
def test_deep_trees(length):
    for seed in range(cases(2, 10)):
        check(hidden_centipede(length, seed))


def test_trees_with_private_types():
    for seed in range(cases(4, 60)):
        check(bayesian_tree(seed, types=3, actions=2, rounds=4, digits=seed % 2))


@pytest.mark.parametrize("path", corpus_files("trees"))
def test_the_corpus(path):
    facts = expected(path)
    if (
        facts["perfect_recall"]
        and facts["players"] <= 2
        and (tree := anynash.read(path)).size <= 2000
    ):
        result = solve(tree, deadline_s=600)
        assert result.sequential
        check_sequential(tree.to_json(), result.best.to_dict())


@pytest.mark.parametrize(
    "make",
    [
        generators.leduc_poker,
        generators.liars_dice,
        *cases([], [lambda: generators.leduc_poker(rake=0.05)]),
    ],
)
def test_poker_is_refined_on_request(make):
    result = solve(tree := make(), options=ALWAYS, deadline_s=600)
    check_sequential(tree.to_json(), result.best.to_dict())


def test_a_claim_by_another_algorithm_or_of_more_players_is_true():
    claims = set()
    for seed in range(8, cases(20, 150)):
        for players, algorithm in ((2, "lemke"), (3, "auto"), (1, "auto")):
            document = random_tree(seed, players, depth=4, hidden=0.8)
            best = solve(planted(document), algorithm, deadline_s=600).best
            claims.add(best.sequential)
            assert (best.exact.trembles is not None) == best.sequential
            if best.sequential:
                check_sequential(document, best.to_dict())
    assert claims == {False, True}


def test_batches_refine_too():
    trees = [planted(random_tree(seed, hidden=0.8)) for seed in range(20)]
    assert all(result.sequential for result in solve_many(trees, deadline_s=600))
    assert not all(result.sequential for result in solve_many(trees, options=NEVER))


def test_an_answer_can_be_verified_whole():
    tree = generators.kuhn_poker()
    best = solve(tree).best
    assert verify(tree, **best.to_dict()["exact"]).sequential
    assert verify(tree, strategies=best.exact.strategies, trembles=best.exact.trembles).sequential


def test_verify_names_an_empty_threat():
    verdict = verify(planted(THREAT), strategies=STAY_OUT)
    assert (verdict.certified, verdict.subgame_perfect, verdict.sequential) == (True, True, False)
    assert verdict.notes == [
        "At 'entry', 'Incumbent' plays 'fight', "
        "which is worse than 'share' at every node of that set."
    ]
    assert verdict.beliefs == [[[1]], [None]] and verdict.values == [[[0, -1, -1]], [None]]
    assert solve(planted(THREAT)).best.exact.payoffs == (2, 1)


def test_verify_finds_the_beliefs_that_support_a_threat():
    verdict = verify(planted(CREDIBLE), strategies=STAY_OUT)
    check_sequential(CREDIBLE, verdict.to_dict())
    assert verdict.beliefs[1][0][1] >= 0.75 and not verdict.notes


@pytest.mark.parametrize(
    ("low", "high", "holds"),
    [
        ([1, 1], [3, 1], True),
        ([1, 1], ["2.999", 1], False),
        ([9, 2], [1, 1], True),
        ([1, 1], [9, 2], False),
    ],
)
def test_verify_goes_by_the_trembles_that_it_is_given(low, high, holds):
    trembles = [[[[1, 0], low, high]], [[[1, 0], [1, 1]]]]
    verdict = verify(planted(CREDIBLE), strategies=STAY_OUT, trembles=trembles)
    assert verdict.sequential is holds and bool(verdict.notes) is not holds


@pytest.mark.parametrize("term", [[0, 1], [-1, 1], [1, 0], [1, -1], [1, 1.5], ["x", 1], 3, [1]])
def test_bad_trembles_are_refused_with_the_place(term):
    with pytest.raises(InvalidInput, match=r"trembles\[0\]\[0\] entry 3") as refusal:
        trembles = [[[[1, 0], [1, 1], term]], [[[1, 0], [1, 1]]]]
        verify(planted(CREDIBLE), strategies=STAY_OUT, trembles=trembles)
    assert refusal.value.pointer == "/trembles/0/0/2"


@pytest.mark.parametrize(
    ("low", "high", "fights"),
    [
        ((-1, 1), (2, 1), 1),  # beliefs of -1 and 2 would support the threat
        ((0, 1), (0, 1), 1),  # the set would have no beliefs at all
        ((1, 1), (1, 1), 0),  # staying out is best only against the play that they tend to
    ],
)
def test_the_checker_refuses_trembles_that_are_none(low, high, fights):
    terms = [(1, 0), (1, 0), low, high, (1, 0), (1, 0), (1, 1)]
    trembles = Trembles([mpq(c) for c, _ in terms], [k for _, k in terms])
    behaviour = [*map(mpq, [1, 1, 0, 0, 1, fights, 1 - fights])]
    assert not is_sequential(sequence_form(planted(THREAT)), behaviour, trembles)


def test_the_checker_refuses_a_negative_order():
    terms = [(1, 0), (1, 0), (1, 1), (1, -1), (1, 0), (1, 0), (1, 1)]
    trembles = Trembles([mpq(c) for c, _ in terms], [k for _, k in terms])
    assert not is_sequential(sequence_form(planted(CREDIBLE)), trembles.limit(), trembles)


def test_a_subgame_that_chance_rules_out_must_still_be_in_equilibrium():
    never = {"action": "never", "probability": 0} | ENTRY["tree"]
    always = {"action": "always", "probability": 1, "payoffs": [0, 0]}
    tree = planted(ENTRY | {"tree": {"player": "chance", "children": [always, never]}})
    assert not verify(tree, strategies=[[[1, 0]], [[1, 0]]]).sequential
    even = [[[[1, 0], [1, 1]]]] * 2
    assert not verify(tree, strategies=[[[1, 0]], [[1, 0]]], trembles=even).sequential
    best = solve(tree).best
    assert best.sequential and best.beliefs == best.values == [[None], [None]]
    nearby = amended(best, sequential=False, radius=1e-9)
    assert not with_trembles(tree, nearby, Trembles(*trembles_of(best.exact))).sequential


def test_beliefs_in_floats_are_the_exact_ones(monkeypatch):
    def flat(lists):
        return [number for own in lists for one in own for number in one or [np.nan]]

    for seed in range(cases(20, 100)):
        tree = planted(random_tree(seed, hidden=0.7, payoffs=(0, 1, 5)))
        for options in (None, NEVER):
            exact = solve(tree, options=options).best.to_dict()
            with monkeypatch.context() as patch:
                patch.setattr(beliefs, "_MOST_EXACT_NODES", 0)
                rounded = solve(tree, options=options).best.to_dict()
            for name in ("beliefs", "values"):
                assert flat(rounded[name]) == pytest.approx(flat(exact[name]), nan_ok=True)


def test_the_best_hand_is_never_folded():
    for size in range(3, cases(7, 14)):
        best = solve(generators.kuhn_poker(size)).best
        for mixes, values in zip(best.exact.strategies, best.values, strict=True):
            for mix, earned in zip(mixes, values, strict=True):
                assert all(v == max(earned) for p, v in zip(mix, earned, strict=True) if p)
        assert best.exact.payoffs[0] == -best.exact.payoffs[1] < Fraction(0)
