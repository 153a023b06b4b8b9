"""Each condition of the checkers for trees, on a case that only it rejects."""

import itertools
import json
from fractions import Fraction

import msgspec
import pytest
from gmpy2 import mpq

from anynash import Tree
from solvers.core.candidate import Candidate
from solvers.n_player.checker import Box
from solvers.running.driver import Run
from solvers.running.request import Request
from solvers.trees.game import sequence_form
from solvers.trees.judging import judge
from solvers.trees.proof.error_bounds import value_error_bound
from tests.support.n_player import IRRATIONAL
from tests.support.trees import Walker, as_node, check_n_player_tree, move

HALF, OFF = Fraction(1, 2), Fraction(1, 10**40)
EVEN, NEARLY = [HALF, HALF], [HALF + OFF, HALF - OFF]


def at_once(pay, name, players=3, chosen=()):
    if len(chosen) == players:
        return {"payoffs": [*map(str, pay(*chosen))]}
    children = {f"a{at}": at_once(pay, name, players, (*chosen, at)) for at in range(2)}
    return move(len(chosen), name, **children)


def circle(name="blind", scale=1, tilt=0):
    """Its one equilibrium is for all to play evenly, which pays each 0. Where the first plays
    NEARLY, the second gets `scale` × OFF more."""

    def pay(x, y, z):
        own = x * (y - HALF), y * (z - HALF) + HALF - x, z * (HALF - x + tilt)
        return [scale * one for one in own]

    return at_once(pay, name)


def lottery(*children):
    share = f"1/{len(children)}"
    return {
        "player": "chance",
        "children": [{"probability": share, **as_node(child)} for child in children],
    }


def box_at(*mixes, reach=10 * OFF):
    """Each player is two agents: its empty sequence, and its one set."""
    directions = [{at: mpq(1), at + 1: mpq(-1)} for at in (1, 4, 7)]
    centre = [mpq(share) for mix in mixes for share in (1, *mix)]
    return Box(centre, directions, [(agent, 0, 1) for agent in (1, 3, 5)], mpq(reach))


BOX = box_at(NEARLY, EVEN, EVEN)


def tree_of(root, players=3):
    return Tree(root, [*"abc"[:players]])


def walker(root, strategies):
    return Walker(json.loads(tree_of(root, len(strategies)).to_json()), strategies)


def judged(root, strategies, evidence=None):
    """A list of boxes is for the third player's last sets, each of which ends a stage."""
    flat = [mpq(share) for own in strategies for mix in [[1], *own] for share in mix]
    if isinstance(evidence, list):
        evidence = {len(flat) - 1 - 2 * at: box for at, box in enumerate(evidence[::-1])}
    offer = Candidate(flat, "test", evidence)
    ((profile, is_equilibrium),) = judge(tree_of(root, len(strategies)), offer, "auto", None)
    assert is_equilibrium == profile.certified == (profile.radius is not None)
    return profile


def claims(*given):
    profile = judged(*given)
    return profile.certified, profile.subgame_perfect


NOTHING, NASH, PERFECT = (False, False), (True, False), (True, True)
NEAR = [[NEARLY], [EVEN], [EVEN]]


@pytest.mark.parametrize("mix", [(2, -1), (1, 1)])
def test_a_strategy_must_be_a_distribution(mix):
    with pytest.raises(ArithmeticError, match="no distribution"):
        judged(move(0, a=[0], b=[0]), [[mix]])


def test_nobody_may_gain():
    root, strategies = move(0, a=[0], b=["1e-400"]), [[[1, 0]]]
    assert any(walker(root, strategies).gains())
    assert claims(root, strategies) == NOTHING


@pytest.mark.parametrize(
    ("subgame", "play"),
    [
        (move(1, fight=(-1, -1), share=(-1, 1)), [[], [[1, 0]]]),
        (at_once(lambda x, y: (-1, y), "blind", 2), [[[1, 0]], [[1, 0]]]),
    ],
    ids=["at a choice", "in a stage"],
)
def test_a_threat_that_is_empty_is_not_perfect(subgame, play):
    root, strategies = move(0, out=(0, 0), enter=subgame), [[[1, 0], *play[0]], play[1]]
    assert not walker(root, strategies).is_subgame_perfect()
    assert claims(root, strategies) == NASH


def test_a_good_box_is_proved():
    assert claims(circle(), NEAR, BOX) == PERFECT
    assert not any(walker(circle(), [[EVEN]] * 3).gains())
    assert claims(circle(), NEAR, [BOX]) == PERFECT
    assert OFF <= judged(circle(), NEAR, [BOX]).radius <= 1e-30


@pytest.mark.parametrize("wrap", [lambda box: box, lambda box: [box]], ids=["whole", "by stages"])
@pytest.mark.parametrize(
    ("strategies", "box"),
    [
        (NEAR, None),
        (NEAR, BOX._replace(reach=mpq(OFF / 1000))),
        ([[[HALF / 2, 3 * HALF / 2]], [EVEN], [EVEN]], BOX),
        (NEAR, BOX._replace(reach=mpq(101, 10**32))),
    ],
    ids=["no box", "a forged radius", "a box about another point", "a radius wider than promised"],
)
def test_forged_evidence_is_not_proved(strategies, box, wrap):
    assert claims(circle(), strategies, wrap(box)) == NOTHING


def test_every_stage_needs_an_equilibrium_of_its_own():
    twice = [own * 2 for own in NEAR]
    alike, unlike = (lottery(circle("l", tilt=tilt), circle("r")) for tilt in (0, 1))
    assert claims(alike, twice, [BOX, BOX]) == PERFECT
    assert max(walker(unlike, twice).gains()) > 0.1
    assert claims(unlike, twice, [BOX, BOX]) == NOTHING
    astray = [[[1, 0], NEARLY], *twice[1:]]
    assert max(walker(alike, astray).gains()) > 0.1
    assert claims(alike, astray, [BOX, BOX]) == NOTHING
    assert claims(alike, astray, [None, BOX]) == NOTHING


def test_the_widest_stage_gives_the_radius():
    root, narrow = lottery(circle("l"), circle("r")), [HALF + OFF**2, HALF - OFF**2]
    pairs = (NEARLY, BOX), (narrow, box_at(narrow, EVEN, EVEN, reach=10 * OFF**2))
    for mixes, boxes in (zip(*order, strict=True) for order in itertools.permutations(pairs)):
        assert judged(root, [mixes, [EVEN] * 2, [EVEN] * 2], [*boxes]).radius >= OFF


def test_a_box_for_the_whole_tree_does_not_make_it_perfect():
    """The second player stays out, because the third would take the worse of two ends."""
    threat = move(2, spite=(0, -9, -1), mercy=(0, 9, 0))
    root = move(1, stay=circle(), leave=threat)
    exact = [[EVEN], [[1, 0], EVEN], [EVEN, [1, 0]]]
    assert not any(walker(root, exact).gains())
    assert not walker(root, exact).is_subgame_perfect()
    near = [[NEARLY], *exact[1:]]
    box = Box(
        [mpq(share) for own in near for mix in [[1], *own] for share in mix],
        [{at: mpq(1), at + 1: mpq(-1)} for at in (1, 6, 9)],
        [(agent, 0, 1) for agent in (1, 4, 6)],
        10 * BOX.reach,
    )
    assert claims(root, near, box) == NASH


def test_a_choice_between_exact_values_must_be_best_in_each_action_played():
    root = lottery(move(0, a=(1, 0, 0), b=(0, 0, 0)), circle())
    for mix, claimed in ([1, 0], PERFECT), (EVEN, NOTHING), ([0, 1], NOTHING):
        assert claims(root, [[mix, NEARLY], [EVEN], [EVEN]], [BOX]) == claimed


@pytest.mark.parametrize("scale", [1, 10**9])
@pytest.mark.parametrize("through", ["nothing", "chance", "a choice"])
def test_a_choice_must_be_best_whatever_the_true_value(scale, through):
    """Entering pays more than staying out at the rational point, and less at the equilibrium."""
    inner = circle(scale=scale)
    ways = {"chance": lottery(inner, (0, 0, 0)), "a choice": move(0, on=inner, off=(-scale, 0, 0))}
    before = [[1, 0]] * (through == "a choice")
    near, true = ([[*before, mix], [[0, 1], EVEN], [EVEN]] for mix in (NEARLY, EVEN))

    def entry(outside):
        return move(1, out=(0, str(outside), 0), enter=ways.get(through, inner))

    close = entry(scale * OFF / 4)
    assert walker(close, near).gains()[1] == 0 < walker(close, true).gains()[1]
    assert claims(close, near, [BOX]) == NOTHING
    assert claims(entry(-scale), near, [BOX]) == PERFECT


def test_an_action_that_is_passed_over_must_be_worse_whatever_its_true_value():
    root = lottery(move(1, out=(0, str(-OFF / 2), 0), enter=circle("l", scale=-1)), circle("r"))
    near, true = ([[mix] * 2, [[1, 0], EVEN, EVEN], [EVEN] * 2] for mix in (NEARLY, EVEN))
    assert walker(root, near).gains()[1] == 0 < walker(root, true).gains()[1]
    assert claims(root, near, [BOX, BOX]) == NOTHING


def test_a_stage_must_not_rest_on_an_approximate_value():
    outside = (0, str(OFF / 2), 0)
    root = move(
        0,
        left=move(1, "first", out=outside, enter=circle()),
        right=move(1, "first", out=(-9, 0, 0), enter=(-9, 0, 0)),
    )
    near, true = ([[[1, 0], mix], [[0, 1], EVEN], [EVEN]] for mix in (NEARLY, EVEN))
    assert walker(root, near).gains()[1] == 0 < walker(root, true).gains()[1]
    assert claims(root, near, [BOX]) == NOTHING


def test_the_error_bound_covers_every_probability_moving_at_once():
    root, radius = [1000], Fraction(1, 10**6)
    for _ in range(6):
        root = move(0, on=root, off=[0])
    here, there = (walker(root, [[[1 - off, off]] * 6]).payoffs()[0] for off in (0, radius))
    assert here - there <= value_error_bound(sequence_form(tree_of(root, 1)), mpq(radius))


@pytest.mark.parametrize("is_stale", [False, True])
def test_a_checkpoint_holds_no_box_so_its_word_is_not_taken(is_stale):
    irrational = at_once(lambda x, y, z: [own[x][y][z] for own in IRRATIONAL], "blind")
    pennies = at_once(lambda x, y: (int(x == y), int(x != y), 0), "coins", 2)
    tree = tree_of(lottery(pennies, irrational))
    first = Run(tree, Request(deadline_s=300, options={"refine": "never"}))
    first.work()
    _, seconds, state = msgspec.msgpack.decode(first.checkpoint())
    near, exact = state["solved"]
    assert (mpq(near[0]) > 0, exact) == (True, ["0", *["1", "1/2", "1/2"] * 2, "1"])
    if is_stale:
        state["solved"] = [["1/1" + "0" * 90, *["1", "1", "0"] * 3], ["0", *"1101101"]]
    checkpoint = msgspec.msgpack.encode((3, seconds, state | {"exhausted": False}))
    second = Run(tree, Request(deadline_s=300, options={"refine": "never"}), checkpoint=checkpoint)
    second.work()
    assert check_n_player_tree(tree, {"best": second.best.to_dict()} | vars(second.findings()))
    assert second.best.exact == first.best.exact
    assert msgspec.msgpack.decode(second.checkpoint())[2]["solved"] == [near, exact]


def test_an_accepted_box_vouches_for_no_other_tree_and_no_change_to_itself():
    tree, box = tree_of(circle()), box_at(NEARLY, EVEN, EVEN)

    def is_proved(tree):
        return next(judge(tree, Candidate(box.centre, "test", box), "auto", None)).is_equilibrium

    assert is_proved(tree)
    assert not is_proved(tree_of(circle(tilt=1)))
    box.centre[1:3] = mpq(1, 4), mpq(3, 4)
    assert not any(is_proved(tree) for _ in range(2))
