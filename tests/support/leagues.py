"""Simulated leagues whose true ratings are known, by a solver that is not ours."""

import highspy
import numpy as np

from solvers import Game, solve


def true_rates(entrants, cycles, rng):
    """Strengths, and styles on a circle that beat the styles just behind them."""
    strength, style = rng.normal(0, 0.6, entrants), rng.uniform(0, 2 * np.pi, entrants)
    flair = rng.rayleigh(1, entrants)
    turns = np.outer(flair, flair) * np.sin(style[:, None] - style)
    return 1 / (1 + np.exp(strength - strength[:, None] - cycles * turns))


def played(rates, matches, rng):
    """Some entrants play ten times as much as others. `matches` is the mean for a pair."""
    keenness = rng.lognormal(-0.5, 1, len(rates))
    met = np.triu(rng.poisson(matches * np.outer(keenness, keenness)), 1)
    won = rng.binomial(met, rates)
    counts = met + met.T
    return np.where(counts, (won + (met - won).T) / np.maximum(counts, 1), 0.5), counts


def ratings_by_lp(table):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)  # all of a thread's models must agree
    y, value = model.addVariables(table.shape[1], lb=0), model.addVariable(lb=-np.inf)
    model.addConstrs(table @ y <= value)
    model.addConstr(y.sum() == 1)
    model.minimize(value)
    return table @ model.vals(y)


def trial(entrants, cycles, matches, leagues, seed, **options):
    """The share of true ratings that their intervals hold, our error, and that of raw shares."""
    rng, held, ours, raw = np.random.default_rng(seed), [], [], []
    for _ in range(leagues):
        rates = true_rates(entrants, cycles, rng)
        shares, counts = played(rates, matches, rng)
        ratings = solve(
            Game(shares, counts=counts), "ratings", options=options, deadline_s=600
        ).ratings
        truth, (low, high) = ratings_by_lp(rates), np.transpose(ratings.intervals)
        held.append((low - 1e-7 <= truth) & (truth <= high + 1e-7))
        ours.append(ratings.row - truth)
        raw.append(ratings_by_lp(shares) - truth)
    return np.mean(held), *(np.sqrt(np.mean(np.square(errors))) for errors in (ours, raw))
