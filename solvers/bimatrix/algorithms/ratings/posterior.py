"""The posterior distribution of the true win rates, given the matches.

A pair's log-odds are the difference of two strengths, plus an interaction of that pair. Both are
normal around zero. So a pair that seldom met is judged by the strengths, and a well-attested cycle
survives in the interactions. Their standard deviations are unknown too, so a grid of them is
weighed by Laplace's method.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.bimatrix.algorithms.ratings.evidence import Evidence
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats

Point = tuple[int, int]  # steps from the usual standard deviations
_USUAL = np.array([0.7, 0.2])  # of strengths and of interactions, in log-odds
_LOG_DEVIATIONS = np.array([0.6, 1.1])  # of the prior on their logarithms
_LOG_STEP, _MOST_STEPS = 0.35, 8
_NEGLIGIBLE = 5  # of log weight, below the best point's
_SIDE_VARIANCE = 4.0  # of the advantage that all rows have, if the columns are other entrants
_MOST_ITERATIONS, _CONVERGED = 60, 1e-3


class _Fit(NamedTuple):
    log_weight: float
    strengths: Floats
    interactions: Floats  # of the pairs that met
    root: np.ndarray  # Cholesky's factor of the strengths' precision
    information: Floats  # that its matches give of each such pair's log-odds


def _logistic(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(0.5 * log_odds)


class Posterior:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._met = evidence, np.flatnonzero(evidence.matches)
        self._first, self._second = evidence.first[self._met], evidence.second[self._met]
        self._wins, self._matches = evidence.wins[self._met], evidence.matches[self._met]
        self._fits = self._explored()
        weights = np.array([fit.log_weight for fit in self._fits.values()])
        self._chances = np.exp(weights - weights.max()) / np.exp(weights - weights.max()).sum()

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """`count` rows, each with a win rate for every pair."""
        shares = zip(self._fits.items(), rng.multinomial(count, self._chances), strict=True)
        return np.vstack([self._drawn(*fitted, some, rng) for fitted, some in shares if some])

    def _drawn(self, point: Point, fit: _Fit, count: int, rng: np.random.Generator) -> Floats:
        first, second = self._evidence[:2]
        prior = _deviations(point)[1] ** -2
        precision, centre = np.full(len(first), prior), fit.strengths[first] - fit.strengths[second]
        precision[self._met] += fit.information
        centre[self._met] += fit.interactions
        moves = np.linalg.solve(fit.root.T, rng.standard_normal((len(fit.root), count))).T
        # An interaction cancels the part of a move in strengths that its pair's matches rule out.
        log_odds = centre + (moves[:, first] - moves[:, second]) * (prior / precision)
        return _logistic(log_odds + rng.standard_normal(log_odds.shape) * precision**-0.5)

    def _explored(self) -> dict[Point, _Fit]:
        """Outwards from the best point so far, while the weight matters."""
        start = np.zeros(self._evidence.entrants), np.zeros_like(self._wins)
        fits = {(0, 0): self._fitted((0, 0), *start)}
        waiting = {(0, 0)}
        while waiting:
            waiting.remove(point := max(sorted(waiting), key=lambda one: fits[one].log_weight))
            least = max(fit.log_weight for fit in fits.values()) - _NEGLIGIBLE
            if fits[point].log_weight < least:
                break
            for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1)):
                near = point[0] + across, point[1] + up
                if near not in fits and max(map(abs, near)) <= _MOST_STEPS:
                    fits[near] = self._fitted(near, *fits[point][1:3])
                    waiting.add(near)
        return {point: fit for point, fit in fits.items() if fit.log_weight >= least}

    def _fitted(self, point: Point, strengths: Floats, interactions: Floats) -> _Fit:
        """Newton's method. Each interaction is in one pair only, so it is eliminated first."""
        first, second = self._first, self._second
        strength_prior, pair_prior = self._prior_precision(point), _deviations(point)[1] ** -2
        for _ in range(_MOST_ITERATIONS):
            check_cancelled()
            chances = _logistic(strengths[first] - strengths[second] + interactions)
            residuals = self._wins - self._matches * chances
            information = self._matches * chances * (1 - chances)
            passed_on = pair_prior / (information + pair_prior)  # from a pair to its strengths
            precision = strength_prior + self._laplacian(information * passed_on)
            gradient = self._by_entrant(passed_on * (residuals + information * interactions))
            move = np.linalg.solve(precision, gradient - strength_prior @ strengths)
            unexplained = residuals - information * (move[first] - move[second])
            pair_move = (unexplained - pair_prior * interactions) * passed_on / pair_prior
            longest = max(np.abs(move).max(), np.abs(pair_move).max(initial=0))
            share = 1 / max(longest, 1)
            strengths = strengths + share * move
            interactions = interactions + share * pair_move
            if longest < _CONVERGED:
                break
        root = np.linalg.cholesky(precision)
        log_odds = strengths[first] - strengths[second] + interactions
        likelihood = self._wins @ log_odds - self._matches @ np.logaddexp(0, log_odds)
        penalty = strengths @ strength_prior @ strengths + pair_prior * interactions @ interactions
        penalty += np.square(_LOG_STEP * np.array(point) / _LOG_DEVIATIONS).sum()
        # The share of the prior's volume that the matches leave.
        volume = np.log(passed_on).sum() + np.linalg.slogdet(strength_prior)[1]
        log_weight = likelihood + (volume - penalty) / 2 - np.log(root.diagonal()).sum()
        return _Fit(log_weight, strengths, interactions, root, information)

    def _prior_precision(self, point: Point) -> Floats:
        count, variance = self._evidence.entrants, _deviations(point)[0] ** 2
        if self._evidence.is_league:
            return np.eye(count) / variance
        side = np.where(np.arange(count) < len(self._evidence.rows.kept), 0.5, -0.5)
        shared = np.outer(side, side) / (variance / _SIDE_VARIANCE + side @ side)
        return (np.eye(count) - shared) / variance

    def _by_entrant(self, values: Floats) -> np.ndarray:
        count = self._evidence.entrants
        return np.bincount(self._first, values, count) - np.bincount(self._second, values, count)

    def _laplacian(self, links: Floats) -> Floats:
        matrix = np.zeros((self._evidence.entrants,) * 2)
        matrix[self._first, self._second] = matrix[self._second, self._first] = -links
        return matrix - np.diag(matrix.sum(axis=1))


def _deviations(point: Point) -> Floats:
    return _USUAL * [math.exp(_LOG_STEP * steps) for steps in point]
