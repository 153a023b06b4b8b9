"""Trees past the limits are refused before they are built, and no others are."""

import gzip
import json
import random
from dataclasses import replace

import pytest

import anynash
from anynash import InvalidInput, Tree
from app.api.parsing import Envelope, parse_batch, parse_job
from app.request_limits import RequestLimits
from solvers.core.errors import InputTooLarge
from solvers.core.limits import Limits
from solvers.formats import read_game, reading
from solvers.formats.decoding import text as decoding
from solvers.trees.reading.draft import Draft
from solvers.trees.reading.nested import read_nested
from tests.support.effort import cases

LABELS = ("a", "", "}}}{", "[[", "\\", '\\"', ' t "', "p c t", '"children":9', "hd", "表ソ{", ",,,")
PIECE = 101


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(decoding, "_PIECE", PIECE)


@pytest.fixture
def built(monkeypatch):
    """Every node that a reader has added."""
    nodes, add = [], Draft.add
    monkeypatch.setattr(Draft, "add", lambda *given: (nodes.append(given[1]), add(*given)))
    return nodes


def some_tree(seed, players=2):
    """With its number of nodes and its depth."""
    rng = random.Random(seed)
    root = {}
    leaves, nodes, deepest = [(root, 0)], 1, 0
    for _ in range(rng.randint(15, 30)):
        node, depth = leaves.pop(rng.choice([-1, rng.randrange(len(leaves))]))
        count = rng.choice([1, 2, 3, 12])
        children = [{"action": rng.choice(LABELS)} for _ in range(count)]
        node |= {"player": rng.choice([0, 1, "chance"]), "children": children}
        for child in children if node["player"] == "chance" else ():
            child["probability"] = f"1/{count}"
        leaves += [(child, depth + 1) for child in children]
        nodes, deepest = nodes + count, max(deepest, depth + 1)
    for node, _ in leaves:
        node["payoffs"] = [rng.randint(0, 99) for _ in range(players)]
    return root, nodes, deepest


def listed(node):
    children = node.get("children", [])
    own = node | {"children": len(children)} if children else node
    return [own, *(one for child in children for one in listed(child))]


def files_of(root, names):
    efg = Tree(root, names).to_efg()
    yield efg.encode()
    yield efg.replace("\n", " ").encode("utf-16")
    yield f"```efg\n{efg}```\n".encode()
    for tree in (root, listed(root)):
        yield json.dumps({"players": names, "tree": tree}, ensure_ascii=False).encode()
        yield json.dumps({"game": {"tree": tree, "players": names}}, indent=1).encode()


@pytest.mark.parametrize("seed", range(cases(4, 300)))
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_is_counted_exactly_before_any_node_is_built(seed, pack, built):
    root, nodes, depth = some_tree(seed)
    limits = Limits(max_nodes=nodes, max_depth=depth)
    for data in map(pack, files_of(root, ["a", "t"])):
        assert read_game(data, limits).size == nodes
        built.clear()
        with pytest.raises(InputTooLarge, match=f"more than {nodes - 1} nodes"):
            read_game(data, replace(limits, max_nodes=nodes - 1))
        with pytest.raises(InputTooLarge, match=f"more than {depth - 1} moves deep"):
            read_game(data, replace(limits, max_depth=depth - 1))
        assert not built


@pytest.mark.parametrize("seed", range(cases(4, 300)))
def test_so_is_a_tree_from_python(seed, built):
    root, nodes, depth = some_tree(seed)
    limits = Limits(max_nodes=nodes, max_depth=depth)
    for given in (root, listed(root)):
        assert len(read_nested(given, ["a", "b"], limits)[0].nodes) == nodes
        built.clear()
        with pytest.raises(InputTooLarge, match="nodes"):
            read_nested(given, ["a", "b"], replace(limits, max_nodes=nodes - 1))
        with pytest.raises(InputTooLarge, match="moves deep"):
            read_nested(given, ["a", "b"], replace(limits, max_depth=depth - 1))
        assert not built


def test_many_players_have_fewer_nodes(built, monkeypatch):
    monkeypatch.setattr(decoding, "_PIECE", 1000)  # enough for a leaf's payoffs
    root, nodes, _ = some_tree(0, players=8)
    for data in files_of(root, [*"abcdefgh"]):
        assert read_game(data, Limits(max_nodes=2 * nodes)).size == nodes
        built.clear()
        with pytest.raises(InputTooLarge, match=f"{nodes - 1} nodes, the limit for 8 players"):
            read_game(data, Limits(max_nodes=2 * nodes - 1))
        assert not built


def test_a_gzip_is_unpacked_no_further_than_the_limit():
    for data in files_of(some_tree(1)[0], ["a", "b"]):
        with pytest.raises(InputTooLarge, match="more than 5 nodes"):
            read_game(gzip.compress(data), Limits(max_nodes=5, max_bytes=len(data) // 2))


def test_a_large_file_is_not_loaded_to_be_refused(tmp_path, monkeypatch):
    (path := tmp_path / "tree").write_bytes(next(files_of(some_tree(1)[0], ["a", "b"])))
    monkeypatch.setattr(reading, "_MOST_LOADED_UNMEASURED", PIECE)
    monkeypatch.setattr(reading, "DEFAULT_LIMITS", Limits(max_nodes=5))
    monkeypatch.setattr(reading, "read_files", None)
    with pytest.raises(InputTooLarge, match="more than 5 nodes"):
        anynash.read(path)


def test_an_efg_that_gives_its_sets_by_number_is_refused_early_for_its_depth(built):
    text = 'EFG 2 R "" { "a" }\nc "" 1 "" { "x" 1/2 "y" 1/2 } 0\n' + 't "" 0\nc "" 1 0\n' * 5000
    with pytest.raises(InputTooLarge, match="more than 100 moves deep"):
        read_game(f'{text}t "" 0\nt "" 0'.encode(), Limits(max_depth=100))
    assert len(built) <= 1024


def test_a_code_page_s_bytes_are_not_taken_for_marks():
    root, nodes, depth = some_tree(2)
    text = json.dumps({"players": ["a", "表"], "tree": root}, ensure_ascii=False)
    limits = Limits(max_nodes=nodes, max_depth=depth)
    assert (
        read_game(text.encode("cp932"), limits, reading.ReadOptions(encoding="cp932")).size == nodes
    )


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_request_is_counted_and_is_not_held_to_the_limit_on_cells(pack, built):
    root, nodes, _ = some_tree(3, players=4)
    limits = RequestLimits(max_nodes=nodes, max_cells=4, max_actions=4)
    for data in map(pack, files_of(root, [*"abcd"])):
        assert parse_job(data, Envelope(), limits)
        built.clear()
        with pytest.raises(InputTooLarge, match=f"more than {nodes - 1} nodes"):
            parse_job(data, Envelope(), limits.model_copy(update={"max_nodes": nodes - 1}))
        assert not built


def test_each_tree_of_a_batch_is_counted_alone():
    root, nodes, _ = some_tree(3)
    body = json.dumps({"games": [{"players": ["a", "b"], "tree": root}] * 3}).encode()
    assert parse_batch(body, Envelope(), RequestLimits(max_nodes=nodes))


def test_a_matrix_gains_nothing_by_a_label_that_a_tree_would_have():
    data = json.dumps({"A": [[0] * 200], "row_labels": ["children"]}).encode()
    with pytest.raises(InputTooLarge, match="entries"):
        read_game(data, Limits(max_cells=4, max_actions=4))


def test_a_tree_s_nan_is_not_told_of_missing():
    leaf, head = {"payoffs": [float("nan")]}, 'EFG 2 R "" { "a" }\n'
    for read in (
        lambda: Tree(leaf, ["a"]),
        lambda: Tree({"player": "chance", "children": [{"probability": "nan", **leaf}]}, ["a"]),
        lambda: anynash.parse(json.dumps({"players": ["a"], "tree": leaf})),
        lambda: anynash.parse(head + 't "" 1 "" { nan }'),
        lambda: anynash.parse(head + 't "" 0 "" { nan }'),
    ):
        with pytest.raises(InvalidInput, match=r"is NaN, not a finite number$"):
            read()
