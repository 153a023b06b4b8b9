"""What a notebook shows, and the ways to a strategy, from the library and from the client."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from anynash_client import Client

from solvers import Game, solve, solve_many, verify
from tests.support.browser import needs_browser, serious_findings

SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>"
GAME = Game([[2, -1], [-1, 1]], row_labels=[SCRIPT, "b"], column_labels=["c", "c"])
QUESTIONS = ["auto", "enumerate", "max-entropy", "ratings", "correlated", "stackelberg"]


@pytest.fixture(params=["library", "client"])
def solver(request, service):
    with Client(service.url) as client:
        yield solve if request.param == "library" else client.solve


def test_a_profile_unpacks_and_gives_its_strategies_by_label(solver):
    best = pickle.loads(pickle.dumps(solver(GAME))).best
    x, y = best
    assert x == y == [0.4, 0.6]
    assert best.by_label() == ({SCRIPT: 0.4, "b": 0.6}, {"c": 0.4, "c (2)": 0.6})
    assert best.to_frame().loc["row", "probability"].to_dict() == {SCRIPT: 0.4, "b": 0.6}
    assert best.exact.payoffs == (Fraction(1, 5), Fraction(-1, 5))
    assert solver(Game([[1, 2]])).best.by_label() == ({0: 1}, {0: 1, 1: 0})


@pytest.mark.parametrize("algorithm", QUESTIONS)
def test_reprs_stay_short_however_large_the_game(solver, algorithm):
    game = Game(np.random.default_rng(0).random((12, 40)))
    result = solver(game, algorithm=algorithm, deadline_s=600)
    assert algorithm in repr(result)
    assert max(len(repr(one)) for one in (game, result, result.best, result.stackelberg)) < 150


def test_a_job_gives_back_its_json(service):
    with Client(service.url) as client:
        for algorithm in QUESTIONS:
            job = client.solve(GAME, algorithm=algorithm)
            assert job.to_dict() == service.job({"id": job.id})


def test_exact_can_still_be_verified_whole(service):
    exact = solve(GAME).to_dict()["best"]["exact"]
    with Client(service.url) as client:
        assert verify(GAME, **exact).certified
        assert client.verify(GAME, **exact).certified
    assert service.http.post("/v1/verify", json={"game": {"A": GAME.A.tolist()}} | exact).is_success


def test_a_game_shows_its_payoffs_as_written_and_only_a_corner_of_many():
    html = Game([["10/3", 0.1]], [[1, 2]], minimize=True)._repr_html_()
    assert all(part in html for part in (">10/3<", 'bold">0.1<', 'bold">1<', ')">2<'))
    assert Game(np.zeros((300, 300)))._repr_html_().count("<tr>") == 13


def test_ratings_show_their_intervals_and_a_log_its_counts(solver):
    game = Game.parse("a,b,wins,losses\nweak,strong,10,30")
    result = solver(game, algorithm="ratings")
    html, (low, high) = result._repr_html_(), result.ratings.intervals[0]
    assert html.index("strong") < html.index("weak") and f"{low:.1%} to {high:.1%}" in html
    assert "25% <small>(40)" in game._repr_html_()


@needs_browser
def test_a_label_stays_text_in_the_html(solver, browser, tmp_path):
    results = [solver(GAME, algorithm=algorithm) for algorithm in QUESTIONS]
    shown = [GAME, results[0].best, *results]
    parts = [f"<section>{one._repr_html_()}</section>" for one in shown]
    page = browser.new_page()
    many = solve_many([GAME, [[SCRIPT]]])._repr_html_()
    page.set_content(f'<html lang="en"><title>notebook</title><main>{"".join(parts)}{many}</main>')
    page.screenshot(path=tmp_path / "notebook.png", full_page=True)
    assert page.locator("script, img").count() == 0
    assert [SCRIPT in text for text in page.locator("section").all_inner_texts()] == [True] * 8
    assert serious_findings(page) == []
    page.close()
