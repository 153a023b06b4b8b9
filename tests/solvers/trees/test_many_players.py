"""`auto` on trees of three or more players, against checkers that walk them."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest

import anynash
from anynash import Tree, solve, verify
from solvers.trees.algorithms import schedule
from solvers.trees.algorithms.agents import finish, methods
from solvers.trees.strategic import ReducedForm
from tests.support.effort import cases
from tests.support.games import CORPUS
from tests.support.n_player import IRRATIONAL
from tests.support.n_player_trees import (
    HORSE,
    SIGNALLING,
    auction,
    bertrand,
    kuhn_poker,
    private_types,
    signalling,
    vote,
)
from tests.support.refinements import check_sequential
from tests.support.trees import (
    Walker,
    bayesian_tree,
    check_n_player_tree,
    check_tree,
    move,
    planted,
    random_tree,
)


@pytest.fixture(autouse=True)
def _no_strategic_form(monkeypatch):
    monkeypatch.delattr(ReducedForm, "__init__")


def solved(document, **request):
    return solve(planted(document), deadline_s=600, **request).to_dict()


def sequential(document, **request):
    job = solved(document, **request)
    check_tree(document, job)
    check_sequential(document, job["best"])
    return job["best"]


def played(best):
    """For each player and set, the actions that have some probability."""
    return [[np.flatnonzero(mix).tolist() for mix in own] for own in best["strategies"]]


def test_seltens_horse_gets_its_sequential_equilibrium():
    best = sequential(HORSE)
    assert best["payoffs"] == [1, 1, 1]
    assert best["strategies"][2][0][1] >= 0.75


@pytest.mark.parametrize("kind", SIGNALLING)
def test_signalling_trees_are_sequential_and_never_falsely(kind):
    sizes = [(2, 2, 2), (3, 2, 3), (3, 3, 2), (3, 3, 3)]
    seeds, claimed = range(cases(8, 60)), 0
    for seed in seeds:
        document = signalling(seed, kind, *sizes[seed % 4], most=(9, 3, 99)[seed % 3])
        job = solved(document)
        check_n_player_tree(planted(document), job)
        if job["sequential"]:
            claimed += bool(check_sequential(document, job["best"]))
    assert claimed >= 0.95 * len(seeds) - 1


@pytest.mark.parametrize(("tempted", "near"), [((4, 4), 0.5), ((3.2, 18), 0.1), ((16, 3.3), 0.85)])
def test_a_belief_that_two_players_mistakes_decide_is_found(tempted, near):
    """The third player must mix, or one of the others would call it in. It is indifferent only if
    the first errs twice as often as the second."""
    first = move(2, "called", a=(0, 0, 1), b=(tempted[0], 0, 0))
    second = move(2, "called", a=(0, tempted[1], 0), b=(0, 0, 2))
    root = move(0, call=first, wait=move(1, call=second, wait=(3, 3, 3)))
    best = sequential(
        {"players": [*"xyz"], "tree": root},
        options={"prior": [[[0, 1]]] * 2 + [[[near, 1 - near]]]},
    )
    assert (best["payoffs"], best["beliefs"][2][0]) == ([3, 3, 3], [2 / 3, 1 / 3])


def test_a_tremble_that_is_first_pinned_at_zero_is_pinned_again():
    assert sequential(signalling(1125, "two receivers", 3, 3, 2))


def test_an_irrational_sequential_equilibrium_is_preferred_to_an_empty_threat():
    """Entering is best for the fourth player, but it stays out if it expects the first to fight."""

    def game(tilt, chosen=()):
        if len(chosen) == 3:
            return {"payoffs": [*(int(np.array(own)[chosen]) for own in IRRATIONAL), 5 + tilt]}
        options = {f"a{at}": game(tilt, (*chosen, at)) for at in range(2)}
        return move(len(chosen), "in", **options, **({} if chosen else {"fight": (-9,) * 4}))

    root = move(3, out=(0, 0, 0, 0), left=game(0), right=game(1))
    document, threat = (
        {"players": [*"abcd"], "tree": root},
        [[[0, 0, 1]], [[1, 0]], [[1, 0]], [[1, 0, 0]]],
    )
    assert (
        solved(document, options={"prior": threat, "refine": "never"})["best"]["payoffs"] == [0] * 4
    )
    job = solved(document, options={"prior": threat})
    assert check_n_player_tree(planted(document), job)
    assert (job["sequential"], job["best"]["radius"] > 0) == (False, True)
    assert job["best"]["payoffs"][3] == 6


@pytest.mark.parametrize(("bidders", "values"), [(3, 3), (4, 2), *cases([], [(3, 6), (4, 4)])])
@pytest.mark.parametrize("price", [1, 2])
def test_auctions_are_proved_with_no_dominated_bid(bidders, values, price):
    document = auction(bidders, values, price, bids=range(values, -1, -1))
    job = solved(document)
    check_tree(document, job)
    assert job["sequential"]
    for own in played(job["best"]):
        for value, places in enumerate(own, 1):
            bids = [values - place for place in places]
            assert bids == [value] if price == 2 else max(bids) < value


def test_an_auction_with_an_irrational_equilibrium_is_proved():
    def all_pay(own, bids):
        share = Fraction(1, bids.count(max(bids)))
        return [share * v * (bid == max(bids)) - bid for v, bid in zip(own, bids, strict=True)]

    document = private_types([[2, 4, 5]] * 3, range(4), all_pay)
    job = solved(document, options={"refine": "never"})
    assert check_n_player_tree(planted(document), job)
    assert job["best"]["radius"] > 0


def test_three_player_kuhn_poker_is_proved():
    for seed in range(cases(1, 6)):
        # Szafron, Gibson and Sturtevant (2013): along the continuum the second player gets -1/48.
        assert sequential(kuhn_poker(), seed=seed)["exact"]["payoffs"][1] == "-1/48"


@pytest.mark.parametrize("is_public", [False, True])
@pytest.mark.parametrize(
    ("voters", "quota"), [(3, 2), (3, 3), (4, 1), (5, 3), *cases([], [(7, 4)])]
)
def test_voters_vote_as_they_prefer(voters, quota, is_public):
    rng, likes = np.random.default_rng(voters), [(1, 0), (0, 1), (0, 3)]
    for has_types in range(cases(2, 8)):
        counts = rng.integers(1, 2 + has_types % 2, voters)
        types = [[likes[at] for at in rng.permutation(3)[:count]] for count in counts]
        tree = planted(document := vote(types, [0, 1], is_public, quota))
        for sets, own in zip(tree.information_sets, played(sequential(document)), strict=True):
            for one, votes in zip(sets, own, strict=True):
                known = json.loads(
                    one["name"].translate(str.maketrans("()", "[]")).replace(",]", "]")
                )
                worth, before = known if is_public else (known, [])
                is_open = sum(before) < quota <= sum(before) + voters - len(before)
                assert votes == [np.argmax(worth)] or not is_open


def test_nobody_votes_for_its_worst_candidate():
    rng, rankings = np.random.default_rng(0), [*itertools.permutations(range(3))]
    for _ in range(cases(6, 60)):
        types = [[rankings[at] for at in rng.permutation(6)[:2]] for _ in range(rng.integers(3, 5))]
        job = solved(document := vote(types, [0, 1, 2], is_public=False))
        check_n_player_tree(planted(document), job)
        for worths, own in zip(types, played(job["best"]), strict=True):
            assert not any(w.index(0) in votes for w, votes in zip(worths, own, strict=True))


def test_no_firm_prices_at_its_cost_or_below():
    rng = np.random.default_rng(0)
    for _ in range(cases(4, 40)):
        costs = [rng.permutation(4)[: rng.integers(1, 3)].tolist() for _ in range(3)]
        job = solved(document := bertrand(costs, range(7)))
        check_n_player_tree(planted(document), job)
        for own, prices in zip(costs, played(job["best"]), strict=True):
            assert all(min(asked) > cost for cost, asked in zip(own, prices, strict=True))


def test_players_who_are_alike_play_alike():
    def volunteers(costs, acts):
        return [10 * any(acts) - cost * act for cost, act in zip(costs, acts, strict=True)]

    best = solved(private_types([range(1, 8)] * 3, [1, 0], volunteers))["best"]
    assert played(best) == [[[0]] * 3 + [[1]] * 4] * 3


@pytest.mark.parametrize(
    "payoffs",
    [
        (0, 1),
        (1, "1.000000000000000000000000001", "0.999999999999999999999999999", 0),
        ("1e400", "-1e400", "1e-400", 0, 1),
    ],
    ids=["ties", "near ties", "scales"],
)
def test_trees_at_the_edges_are_proved(payoffs):
    for seed in cases([10, 11, 16, 39], range(32, 70)):
        document = random_tree(seed, 3 + seed % 2, depth=5, payoffs=payoffs, hidden=0.6)
        job = solved(document, options={"refine": "never"})
        assert job["best"]["certified"]
        assert job["best"]["radius"] or check_tree(document, job)


def test_a_large_tree_is_solved_for_the_sets_that_mix(monkeypatch):
    for module in finish, methods, schedule:
        monkeypatch.setattr(module, "MOST_FOR_NEWTON", 40)
    jobs = []
    for seed in range(6):
        document = bayesian_tree(seed, types=3, actions=2, rounds=4, players=3)
        jobs.append(solved(document, options={"refine": "never"}, max_steps=50_000))
        assert check_n_player_tree(planted(document), jobs[-1])
    mixed = [
        job["best"] for job in jobs if max(map(len, itertools.chain(*played(job["best"])))) > 1
    ]
    assert {best["radius"] > 0 for best in mixed} == {False, True}


def test_cfr_takes_three_players():
    assert check_tree(kuhn_poker(), solved(kuhn_poker(), algorithm="cfr"))


@pytest.mark.parametrize("left", [0, "1/5", "1/4"])
def test_verify_finds_trembles_for_seltens_horse(left):
    strategies = [[[0, 1]], [[0, 1]], [[Fraction(left), 1 - Fraction(left)]]]
    check_sequential(HORSE, verify(planted(HORSE), strategies=strategies).to_dict())
    assert not verify(planted(HORSE), strategies=[[[1, 0]], [[0, 1]], [[1, 0]]]).sequential


def test_verify_finds_trembles_for_three_players():
    """Each of two receivers needs its own belief about a sender who stays out."""

    def fair(who, **sides):
        return move(who, "asked", **sides)

    def after(sender, receiver, onward):
        def pays(own, theirs):
            return [own if p == sender else theirs if p == receiver else 0 for p in range(3)]

        low = fair(receiver, hard=pays(-1, 1), soft=pays(5, 0))
        high = fair(receiver, hard=pays(-1, 0), soft=pays(5, 9))
        return move(sender, "start", out=onward, low=low, high=high)

    tree = Tree(after(0, 2, after(2, 1, (0, 0, 0))), [*"abc"])
    strategies = [
        [[1, 0, 0] if len(one["actions"]) == 3 else [1, 0] for one in own]
        for own in tree.information_sets
    ]
    assert not any(Walker(tree.to_json(), strategies).gains())
    check_sequential(tree.to_json(), verify(tree, strategies=strategies).to_dict())


@pytest.mark.skipif(not CORPUS, reason="ANYNASH_CORPUS is not set")
@pytest.mark.parametrize(
    ("name", "payoffs"),
    [
        ("horse.json", ["1"] * 3),
        ("empty_threat_three.json", ["2"] * 3),
        ("entry_threat_three.json", ["1"] * 3),
        ("roll_call.json", ["5/8"] * 3),
        ("three_typed_even_play.json.gz", ["2496/343"] * 3),
        ("three_typed_unproved.json.gz", ["3099/512"] * 3),
        ("first_price_4x3.json.gz", ["1/4"] * 4),
        ("second_price_3x4.json.gz", ["5/16"] * 3),
    ],
)
def test_the_corpus(name, payoffs):
    document = json.loads(anynash.read(CORPUS / "questions" / name).to_json())
    best = solved(document)["best"]
    assert (best["sequential"], best["exact"]["payoffs"]) == (True, payoffs)
    assert not any(Walker(document, best["exact"]["strategies"]).gains())
