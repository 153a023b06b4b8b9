"""Trees in and out."""

import json

import pytest

import anynash
from anynash import Game, InvalidInput, Tree, generators, solve
from solvers.core.limits import Limits
from solvers.formats import read_game
from solvers.formats.stored.games import pack, unpack
from tests.support.games import ROOT
from tests.support.trees import ENTRY, move, planted, random_tree

HEAD = 'EFG 2 R "" { "a" "b" }\n'
TERSE = (
    HEAD
    + """"a comment"
c "" 1 "" { "" 0.3333 "" 0.3333 "" 0.3333 } 1 "fee" { -1, 0 }
p "" 1 1 "say \\"hi\\"" { "x" "x" } 0
t "" 2 "" { 1/2 2e1 }
t "" 0
p "" 1 1 0
t "" 2
t "" 1
p "" 2 1 "" { "only" } 0 t "" 2 "again" { 0.5, 20 }
"""
)


def chance(*probabilities):
    return {
        "player": "chance",
        "children": [{"probability": p, "payoffs": [0, 0]} for p in probabilities],
    }


def test_efg_with_inner_payoffs_omitted_repeats_and_blank_or_repeated_labels():
    tree = anynash.parse(TERSE)
    assert tree.information_sets == [
        [{"name": 'say "hi"', "actions": ["x", "x"]}],
        [{"name": "after 3", "actions": ["only"]}],
    ]
    assert "rescaled" in tree.notes[0]
    assert solve(tree).best.payoffs == (-0.5, 20)


@pytest.mark.parametrize("seed", range(12))
def test_a_tree_survives_each_way_out_and_in(seed):
    tree = planted(random_tree(seed, players=1 + seed % 3, payoffs=(0, 0.1, "1/3", 10**30, -1e-7)))
    for copy in (anynash.parse(tree.to_json()), anynash.parse(tree.to_efg()), unpack(pack(tree))):
        assert copy.to_json() == tree.to_json()


def test_a_tree_stored_in_format_3_is_read_whole():
    stored = json.loads((ROOT / "tests/solvers/trees/format_3.json").read_text())
    assert json.loads(unpack(bytes.fromhex(stored["packed"])).to_json()) == stored["game"]


def test_a_set_s_actions_may_come_in_any_order():
    root = move(0, a=move(1, "s", x=(0, 1), y=(0, 0)), b=move(1, "s", y=(0, 0), x=(5, 1)))
    assert solve(Tree(root, ["p", "q"])).best.payoffs == (5, 1)


@pytest.mark.parametrize(
    ("probabilities", "is_read"),
    [
        ((1 / 3,) * 3, True),
        ((0.33,) * 3, True),
        (("1/2", 0.4999), False),
        ((0.3,) * 3, False),
        ((0.5, 0.49), False),
        (("1/3", "1/3"), False),
        ((-0.5, 1.5), False),
        ((0.1,) * 10, True),
        ((0, 1), True),
    ],
)
def test_chances_are_rescaled_only_within_their_rounding(probabilities, is_read):
    try:
        Tree(chance(*probabilities), ["a", "b"])
    except InvalidInput as error:
        assert (error.code, is_read) == ("bad_chances", False)
    else:
        assert is_read


@pytest.mark.parametrize(
    ("root", "message", "pointer"),
    [
        (
            move(0, a=move(1, "s", x=(0, 0)), b=move(1, "s", y=(0, 0))),
            "after 'b' has the actions ['y'], but an earlier node of the information set 's' "
            "has ['x']",
            "/tree/children/1",
        ),
        (
            move(0, a=move(0, "s", x=(0, 0)), b=move(0, "s", x=(0, 0))),
            "perfect recall: in the information set 's', 'p' cannot tell the node after 'a' "
            "from the node after 'b'",
            "/tree",
        ),
        (move(0, "s", a=move(0, "s", a=(0, 0))), "perfect recall", "/tree"),
        (move(0, a=move("r", x=(0, 0))), "after 'a' has the player 'r'", "/tree/children/0"),
        (move(True, a=(0, 0)), "the root has the player True", "/tree"),
        (move(0, a=(1,)), "has 1 payoff; the game has 2 players", "/tree/children/0"),
        (move(0, a=(1, 2), b=(1, "x")), "after 'b' has a payoff for 'q' that is 'x'", "/tree"),
        (move(0, a={}), "neither children nor payoffs", "/tree/children/0"),
        (move(0, a={"payoff": [1, 2]}), "the field 'payoff'", "/tree"),
        (move(0), "needs `children`", "/tree"),
        (move("chance", a=(0, 0)), "needs a `probability`", "/tree"),
        ([{"player": 0, "children": 2}, {"payoffs": [0, 0]}], "ends before", "/tree"),
    ],
)
def test_a_bad_node_is_named(root, message, pointer):
    for build in (
        lambda: Tree(root, ["p", "q"]),
        lambda: anynash.parse(json.dumps({"players": ["p", "q"], "tree": root})),
    ):
        with pytest.raises(InvalidInput) as refusal:
            build()
        assert (message in str(refusal.value), refusal.value.pointer) == (True, pointer), (
            refusal.value
        )


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('p "" 1 1 "" { "x" "y" } 0\nt "" 0\n', "ends 1 node short"),
        ('t "" 0\nt "" 0\n', "line 3 column 1 comes after the tree has ended"),
        ('p "" 3 1 "" { "x" } 0\nt "" 0', "player 3's"),
        ('p "" 1 1 0\nt "" 0', "lists no actions"),
        ('t "" 4', "first with outcome 4"),
        ('t "" 1 "" { 1 2 3 }', "3 payoffs"),
        (
            'p "" 1 1 "" { "x" } 0\nt "" 1 "" { 1 z }',
            "line 3 column 1 has a payoff for 'b' that is 'z'",
        ),
        ('p "" 1 1 "" { "x" } 1 "" { 1 2 }\nt "" 1 "" { 1 3 }', "but they were"),
        ('c "" 1 "" { "x" "y" } 0', "name. probability"),
    ],
)
def test_a_bad_efg_names_the_line(body, message):
    with pytest.raises(InvalidInput, match=message):
        anynash.parse(HEAD + body)


def test_limits_and_the_wrong_door():
    tree = generators.liars_dice()
    for text in (tree.to_efg(), tree.to_json()):
        with pytest.raises(InvalidInput, match="more than 3000 nodes"):
            read_game(text.encode(), Limits(max_nodes=3000))
    loop = {"player": 0, "children": []}
    loop["children"].append(loop)
    with pytest.raises(InvalidInput, match="moves deep"):
        Tree(loop, ["a"])
    with pytest.raises(InvalidInput, match="one list of nodes"):
        anynash.parse(
            '{"players": ["a"], "tree": '
            + '{"player": 0, "children": [' * 900
            + '{"payoffs": [1]}'
            + "]}" * 900
            + "}"
        )
    with pytest.raises(InvalidInput, match=r"anynash\.read"):
        Game.parse(json.dumps(ENTRY))
    with pytest.raises(InvalidInput, match="minimize=True does not apply"):
        anynash.parse(TERSE, minimize=True)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("kuhn_poker", -1 / 18),
        ("matrix_rps", 0),
        ("goofspiel(num_cards=3)", 0),
        ("nim(pile_sizes=1;2;2)", 1),
    ],
)
def test_open_spiel_s_games(name, value):
    tree = Tree.from_open_spiel(pytest.importorskip("pyspiel").load_game(name))
    result = solve(tree)
    assert (result.subgame_perfect, result.best.payoffs[0], tree.notes) == (True, value, [])
