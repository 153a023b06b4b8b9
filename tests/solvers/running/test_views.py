"""What the terminal and the notebook say of a job, held to what the job has shown."""

import json
import re
from html import unescape

import numpy as np
import pytest
from anynash_client._models import Job, build

from app.cli.display import print_job
from solvers import Game, NPlayerGame, generators, solve

PURE = {"pure_only": True}
PENNIES = Game([[1, -1], [-1, 1]])
SEXES = Game([[2, 0], [0, 1]], [[1, 0], [0, 2]])
ENDLESS = Game([[2, 2], [3, 0]], [[1, 1], [2, 0]])
a, b, c = np.indices((2, 2, 2))
THREE_PENNIES = NPlayerGame([a == b, b == c, c != a])


@pytest.fixture
def views(capsys):
    """The terminal's text, each notebook's, and each repr."""

    def of(result, without=()):
        document = json.loads(json.dumps(result.to_dict()))
        document = {name: value for name, value in document.items() if name not in without}
        print_job(document)
        job = build(Job, document | {"id": "0", "created_at": "2026-01-01T00:00:00Z"})
        shown = [job] if without else [job, result]
        pages = [unescape(re.sub("<[^>]*>", " ", one._repr_html_())) for one in shown]
        return [capsys.readouterr().out, *pages], [*map(repr, shown)]

    return of


@pytest.mark.parametrize("game", [PENNIES, THREE_PENNIES])
def test_a_game_with_only_mixed_equilibria_is_not_said_to_have_none(game, views):
    result = solve(game, "enumerate", options=PURE)
    assert (result.covers, result.complete, result.equilibria) == ("pure", True, [])
    pages, lines = views(result)
    assert all("no pure equilibrium" in text for text in pages + lines)
    assert all("mixed ones were not sought" in text and "player" not in text for text in pages)


def test_a_list_says_what_it_covers(views):
    pages, lines = views(solve(SEXES, "enumerate", options=PURE))
    assert all("2 pure equilibria, proved exactly, and no other pure ones" in one for one in pages)
    assert all("exactly 2 proved pure equilibria" in one for one in lines)
    pages, lines = views(solve(SEXES, "enumerate"))
    assert all("3 equilibria, proved exactly, and no others" in one for one in pages)
    assert all("exactly 3 proved equilibria" in one for one in lines)


def test_a_tree_s_list_says_what_it_covers(views):
    pages, lines = views(solve(generators.signalling(), "enumerate", options=PURE))
    assert all("pure equilibri" in one for one in pages + lines)
    assert all("count as one" in one for one in pages)


def test_a_list_says_what_it_covers_before_it_has_begun():
    for game in (SEXES, THREE_PENNIES, generators.signalling()):
        result = solve(game, "enumerate", options=PURE, cancelled=lambda: True)
        assert (result.covers, result.complete) == ("pure", False)
        assert "no pure equilibrium found" in repr(result)


def test_a_stored_list_that_does_not_say_what_it_covers_claims_no_more(views):
    pages, lines = views(solve(SEXES, "enumerate", options=PURE), without=["covers"])
    assert all("of the kind asked for" in one for one in pages + lines)


def test_infinitely_many_equilibria_are_not_counted(views):
    pages, lines = views(solve(ENDLESS, "enumerate"))
    assert all("infinitely many equilibria (3 extreme)" in one for one in lines)
    assert all(re.search(r"Everything between . and . is an equilibrium too", one) for one in pages)


@pytest.mark.parametrize("algorithm", ["ratings", "max-entropy"])
@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("scale", [1, 1e-20, 1e20])
def test_the_best_is_ranked_first_at_any_scale(algorithm, minimize, scale, views):
    table = np.array([[2.0, 3], [6, 7], [4, 5]]) * scale
    game = Game(table, row_labels=["least", "most", "middle"], minimize=minimize)
    result = solve(game, algorithm)
    assert result.minimize is minimize
    for text in views(result)[0]:
        ranked = re.findall("least|most|middle", text)
        assert ranked == ["most", "middle", "least"][:: -1 if minimize else 1]
        assert ("lowest cost first" in text) == minimize


def test_the_best_is_ranked_first_when_what_is_played_rates_below_the_mean(views):
    """A thinly measured entrant is often in the field, though its mean rating is low."""
    result = solve(Game([[1.0], [3.0], [2.0]], row_labels=["least", "most", "middle"]), "ratings")
    result.ratings.played[:] = [0.6, 0.4, 0]
    for text in views(result)[0]:
        assert re.findall("least|most|middle", text) == ["most", "middle", "least"]


def test_costs_are_called_costs(views):
    for text in views(solve(Game([[1, 2], [3, 4]], minimize=True)))[0]:
        assert "Row player, cost 2" in text
