"""Ratings from counts, against leagues whose true ratings are known."""

import numpy as np
import pytest

from solvers import Game, InvalidInput, solve
from tests.support import leagues
from tests.support.effort import cases
from tests.support.games import CORPUS, needs_corpus


def rated(game, **options):
    return solve(game, "ratings", options=options, deadline_s=600)


def league(entrants, matches, seed):
    rng = np.random.default_rng(seed)
    return leagues.played(leagues.true_rates(entrants, 0.4, rng), matches, rng)


def test_intervals_hold_the_truth_as_often_as_they_say():
    kinds = [(8, 0, 10), (8, 0.4, 10), (12, 0.4, 100), (25, 0.3, 10)]
    trials = [leagues.trial(*kind, cases(25, 150), seed=1, draws=300) for kind in kinds]
    held, ours, raw = np.mean(trials, axis=0)
    assert 0.85 <= held <= 0.95 and ours <= 2 / 3 * raw


def test_a_lower_level_holds_it_less_often():
    assert 0.4 < leagues.trial(12, 0.3, 20, 30, seed=2, draws=200, level=0.5)[0] < 0.65


@pytest.mark.parametrize("shape", [(9, 9), (4, 7), (70, 70)])
def test_with_many_matches_they_are_the_true_ratings(shape):
    rates = leagues.true_rates(70, 0.5, np.random.default_rng(3))[: shape[0], -shape[1] :]
    ratings = rated(Game(rates, counts=np.full(shape, 10**12)), draws=20).ratings
    assert ratings.row == pytest.approx(leagues.ratings_by_lp(rates), abs=1e-3)
    assert ratings.column == pytest.approx(leagues.ratings_by_lp(-rates.T), abs=1e-3)
    assert np.ptp(ratings.intervals, axis=1).max() < 1e-3 and sum(ratings.played) == pytest.approx(
        1
    )


def test_two_lucky_wins_do_not_outrank_a_long_record():
    others = "".join(
        f"best,{name},{won},{40 - won}\n"
        for name, won in zip("uvwxy", range(26, 36, 2), strict=True)
    )
    game = Game.parse(
        f"a,b,wins,losses\n{others}u,v,22,18\nv,w,25,15\nx,y,20,20\nlucky,best,1,0\nlucky,y,1,0"
    )
    result = rated(game)
    rating, width = (
        dict(zip(game.row_labels, values, strict=True))
        for values in (result.ratings.row, np.ptp(result.ratings.intervals, axis=1))
    )
    assert max(rating, key=rating.get) == "best" and max(width, key=width.get) == "lucky"
    assert result.best is None and "Thinly measured: 'lucky' (2 matches)." in result.notes[-1]
    assert "estimates, not proved" in result.notes[-1]
    assert any("`ratings`" in note for note in solve(game).notes)
    assert not any(
        "`ratings`" in note for note in solve(Game(game.A, counts=np.full((7, 7), 99))).notes
    )


@pytest.mark.parametrize("seed", range(cases(12, 100)))
def test_entering_an_entrant_twice_moves_no_rating(seed):
    rng = np.random.default_rng(seed)
    ties = np.triu(rng.integers(-1, 2, (6, 6)) * rng.integers(0, 2, (6, 6)), 1)
    shares, counts = league(6, 20, seed)
    order = np.r_[:6, rng.integers(0, 6, 3)]
    twice = np.ix_(order, order)
    for a, given in ((ties - ties.T, None), (ties, None), (shares, counts), (shares.T**2, None)):
        once = rated(Game(a, counts=given), draws=50).ratings
        again = rated(
            Game(a[twice], counts=None if given is None else given[twice]), draws=50
        ).ratings
        assert again.row == [once.row[at] for at in order]
        assert again.column == [once.column[at] for at in order]
        assert np.sign(again.played).tolist() == np.sign(once.played)[order].tolist()
        assert sum(again.played) == pytest.approx(1)


def test_nearly_equal_rows_are_not_copies():
    ratings = rated(Game([["1/3", 0], ["0.33333333333333333333", 0], [0, 1]])).ratings
    assert ratings.played == pytest.approx([0.75, 0, 0.25])


def test_the_unit_and_the_order_of_a_table_do_not_matter():
    shares, counts = league(7, 30, 5)
    names, order = [*"abcdefg"], [3, 0, 6, 1, 5, 2, 4]
    usual = np.array(rated(Game(shares, counts=counts), draws=100).ratings.intervals)
    shuffled = {"row_labels": names, "column_labels": [names[at] for at in order]}
    for game, restored in (
        (Game(100 * shares, counts=counts), lambda ends: ends / 100),
        (Game(2 * shares - 1, counts=counts), lambda ends: (ends + 1) / 2),
        (Game(shares[:, order], counts=counts[:, order], **shuffled), lambda ends: ends),
        (Game(shares, symmetric=True, counts=counts), lambda ends: ends),
    ):
        assert restored(np.array(rated(game, draws=100).ratings.intervals)) == pytest.approx(
            usual, abs=1e-6
        )
    losses = rated(Game(1 - shares, counts=counts, minimize=True), draws=4000).ratings.row
    assert 1 - np.array(losses) == pytest.approx(
        rated(Game(shares, counts=counts), draws=4000).ratings.row, abs=0.02
    )


def test_scaled_columns_count_alike():
    scores = np.array([[80, 9.0, 1200, 5], [70, 9.1, 1000, 5], [40, 6.0, 1300, 5]])
    plain = rated(Game(scores))
    assert "scales differ widely" in plain.notes[-1] and plain.ratings.intervals is None
    unit = (scores - scores.min(axis=0))[:, :3] / np.ptp(scores, axis=0)[:3]
    for game in (Game(scores), Game(scores * [1, 100, 0.01, 7] + [5, 0, -3, 1])):
        result = rated(game, scale="columns")
        assert result.ratings.row == pytest.approx(leagues.ratings_by_lp(unit))
        assert "differ" not in result.notes[-1]


def test_scores_that_are_no_win_rates_get_no_intervals():
    for scores in ([[42, 63], [72, 57]], [[0.42, 0.63], [0.72, 0.57]]):
        result = rated(Game(scores, counts=[[3, 3], [3, 3]]))
        assert result.ratings.intervals is None and "no win rates" in result.notes[-1]


def test_it_is_anytime_and_repeats_for_a_seed():
    shares, counts = league(10, 10, 7)
    game = Game(shares, counts=counts)
    early = solve(game, "ratings", max_steps=40)
    assert (early.stop_reason, len(early.ratings.intervals)) == ("budget", 10)
    assert "40 draws" in early.notes[-1]
    assert rated(game).ratings == rated(game).ratings != solve(game, "ratings", seed=1).ratings


@pytest.mark.parametrize(
    ("shares", "counts"),
    [
        ([[0.5]], [[3]]),
        ([[0.5, 1], [0, 0.5]], [[0, 10**15], [10**15, 0]]),
        ([[0.5, 0.5], [0.5, 0.5]], [[0, 4], [4, 0]]),
        ([[1, 1, 0]], [[2, 9, 1]]),
        ([[0.5, 1, 0.5], [0, 0.5, 0.5], [0.5, 0.5, 0.5]], [[0, 1, 0], [1, 0, 0], [0, 0, 0]]),
    ],
)
def test_a_rating_lies_in_its_interval_at_the_edges(shares, counts):
    ratings = rated(Game(shares, counts=counts), draws=50).ratings
    for rating, (low, high) in zip(ratings.row, ratings.intervals, strict=True):
        assert 0 <= low <= rating <= high <= 1


def test_bad_options_are_refused():
    for options in ({"level": 1}, {"draws": 0}, {"scale": "rows"}):
        with pytest.raises(InvalidInput, match=next(iter(options))):
            rated(Game([[1]]), **options)


@needs_corpus
def test_the_corpus():
    thin = rated(game := Game.read(CORPUS / "logs/thin.csv"))
    assert game.row_labels[np.argmax(thin.ratings.row)] == "alpha" and "hotel" in thin.notes[-1]
    assert rated(Game.read(CORPUS / "logs/copies.csv")).ratings.row == [50, 50, 40, 50, 50]
    assert len(rated(Game.read(CORPUS / "logs/llmfao.csv.gz")).ratings.intervals) == 59
