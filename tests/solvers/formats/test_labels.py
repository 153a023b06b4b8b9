"""Every label and name comes back from every writer as it was."""

import io
import random
import re

import numpy as np
import pytest

import anynash
from anynash import Game, NPlayerGame, Tree
from tests.support.effort import cases

PIECES = (
    *'ab1 "\\<>#{}[],:\n\r\t\0\x1a\x7f\x85\xa0\ufeff\u2028ë中😀\U0010ffff',
    *("  ", "<U+00EB>", "<U+", "<#1>", "<#2>", " (2)", "\n```\n", ' t "', "NaN", "chance"),
    *('"children"', '"tree":{', "Player 1 has no labels."),
)


def some_labels(rng, count):
    pool = ["", "1", "2", "中" * 130, rng.choice('😀 "\\x') * 1000]
    pool += ["".join(rng.choices(PIECES, k=rng.randint(1, 4))) for _ in range(10)]
    return rng.choices(rng.sample(pool, count), k=count)


def some_games(seed):
    rng = random.Random(seed)

    def side(count):
        return rng.choice([None, ["1", "2", "3"][:count], *[some_labels(rng, count)] * 4])

    def node(depth):
        if depth == 3:
            return {"payoffs": [rng.randint(0, 9), 1]}
        children = [{"action": label, **node(depth + 1)} for label in some_labels(rng, 3)]
        if depth == 1:
            children = [child | {"probability": "1/3"} for child in children]
            return {"player": "chance", "children": children}
        return {"player": depth // 2, "infoset": names.pop(), "children": children}

    names = [*dict.fromkeys(name for _ in range(20) for name in some_labels(rng, 3))]
    return (
        Game(np.eye(2, 3), row_labels=side(2), column_labels=side(3)),
        NPlayerGame(np.ones((3, 2, 3, 1)), some_labels(rng, 3), [side(2), side(3), side(1)]),
        Tree(node(0), some_labels(rng, 2)),
    )


def for_gambit(game):
    return game.to_efg() if isinstance(game, Tree) else game.to_nfg()


def sides_of(game):
    return [game.row_labels, game.column_labels] if isinstance(game, Game) else game.labels


def names_in(game):
    fields = ("players", "labels", "row_labels", "column_labels", "information_sets")
    return [getattr(game, field, None) for field in fields]


@pytest.mark.parametrize("seed", range(cases(40, 3000)))
def test_labels_and_names_come_back_exactly(seed):
    for game in some_games(seed):
        for text in (game.to_json(), for_gambit(game)):
            copy = anynash.parse(text)
            assert (names_in(copy), copy.to_json()) == (names_in(game), game.to_json())


@pytest.mark.parametrize("seed", range(cases(10, 300)))
def test_what_is_written_keeps_to_gambit_s_rules(seed):
    string = r'"(?:[^"\\]|\\")*"'
    for game in some_games(seed):
        text = for_gambit(game)
        for label in re.findall(string, text):
            assert re.fullmatch(r'"([!-~]+( [!-~]+)*)?"', label)
        for listed in re.findall(rf"\{{((?: {string}(?: 1/3)?)+) \}}", text):
            labels = re.findall(string, listed)
            assert len({*labels, '""'}) == len(labels) + 1


@pytest.mark.parametrize("seed", range(cases(10, 300)))
def test_gambit_reads_and_writes_them_unharmed(seed):
    gambit = pytest.importorskip("pygambit")
    for game in some_games(seed):
        if isinstance(game, Tree):
            text = gambit.read_efg(io.StringIO(game.to_efg())).to_efg()
        else:
            text = gambit.read_nfg(io.StringIO(game.to_nfg())).to_nfg()
        copy = anynash.parse(text)
        if isinstance(game, Tree):
            assert names_in(copy) == names_in(game)
            continue
        assert getattr(copy, "players", None) == getattr(game, "players", None)
        for back, given, count in zip(sides_of(copy), sides_of(game), game.shape, strict=True):
            assert back == given or (given, back) == (None, ["1", "2", "3"][:count])


def test_long_names_that_repeat_stay_within_the_limit():
    line = f'p "" 1 {{}} "{"n" * 1000}" {{{{ "go" }}}} 0\n'
    tree = anynash.parse(f'EFG 2 R "" {{ "a" }}\n{line.format(1)}{line.format(2)}t "" 0')
    assert [one["name"][-6:] for one in tree.information_sets[0]] == ["nnnnnn", "nn (2)"]
    for text in (tree.to_json(), tree.to_efg()):
        assert anynash.parse(text).information_sets == tree.information_sets


@pytest.mark.parametrize(
    ("written", "labels"),
    [
        ('"Zo<U+00EB>" "a (2)" "' + "<U+4E2D>" * 130 + '"', ["Zoë", "a (2)", "中" * 130]),
        ('"Zoë" "x<#2>" "x<#1>"', ["Zoë", "x<#2>", "x<#1>"]),
        ('"<U+D800>" "<U+110000>" "<U+EB>"', ["<U+D800>", "<U+110000>", "<U+EB>"]),
        ('"1" "2" "3"', ["1", "2", "3"]),
    ],
    ids=["an earlier release", "another program", "no characters", "numbers"],
)
def test_files_that_others_wrote(written, labels):
    text = f'NFG 1 R "" {{ "Row" "Column" }} {{ {{ "r" }} {{ {written} }} }}\n\n1 1 2 2 3 3\n'
    assert anynash.parse(text).column_labels == labels
