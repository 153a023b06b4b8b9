"""Slow answers for tiny games, straight from the definitions, in plain Python fractions."""

import math
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np

from tests.support import oracle
from tests.support.edges import transposed


def dot(one, other):
    return sum(a * b for a, b in zip(one, other, strict=True))


def _pivot(table, row, column):
    table[row] = [entry / table[row][column] for entry in table[row]]
    for at, line in enumerate(table):
        if at != row and line[column]:
            table[at] = [a - line[column] * b for a, b in zip(line, table[row], strict=True)]


def _solution(equations):
    table = [[*map(Fraction, line)] for line in equations]
    for at in range(len(table)):
        table[at:] = sorted(table[at:], key=lambda line, at=at: not line[at])
        if not table[at][at]:
            return None
        _pivot(table, at, at)
    return [line[-1] for line in table]


def _corners(replies):
    """The mixes at which the best reply's payoff has a corner. A reply is a row."""
    count, found = len(replies[0]), set()
    for size in range(1, min(count, len(replies)) + 1):
        for support in combinations(range(count), size):
            for tied in combinations(replies, size):
                equations = [[*(reply[at] for at in support), -1, 0] for reply in tied]
                if solved := _solution([*equations, [1] * size + [0, 1]]):
                    shares = dict(zip(support, solved, strict=False))
                    mix = tuple(shares.get(at, Fraction()) for at in range(count))
                    if min(mix) >= 0 and max(dot(reply, mix) for reply in replies) == solved[-1]:
                        found.add(mix)
    return found


def _is_best(rows, own, other):
    earned = [dot(row, other) for row in rows]
    return dot(earned, own) == max(earned)


def extreme_equilibria(game):
    a, b = oracle.matrices(game)
    b, ys = transposed(b), _corners(a)
    return sorted(
        (x, y) for x in _corners(b) for y in ys if _is_best(a, x, y) and _is_best(b, y, x)
    )


def greatest(objective, rows):
    """Over the distributions that leave no row negative, or None. By Bland's simplex method, with
    the total allowed to fall short of 1, which is never worth it."""
    lift, count = 1 - min(objective), len(objective)
    limits = [[-entry for entry in row] for row in rows] + [[1] * count]
    table = [
        [*map(Fraction, [*line, *(int(at == i) for i in range(len(limits))), at == len(rows)])]
        for at, line in enumerate(limits)
    ]
    table.append(
        [Fraction(-entry - lift) for entry in objective] + [Fraction()] * (len(limits) + 1)
    )
    basis = [count + at for at in range(len(limits))]
    while rising := [at for at, rate in enumerate(table[-1][:-1]) if rate < 0]:
        ratios = [
            (line[-1] / line[rising[0]], basis[at], at)
            for at, line in enumerate(table[:-1])
            if line[rising[0]] > 0
        ]
        row = min(ratios)[2]
        _pivot(table, row, rising[0])
        basis[row] = rising[0]
    return table[-1][-1] - lift if table[-1][-1] else None


def best_commitment(leader, follower):
    """Both by [leader's action][response]."""
    own, replies = transposed(leader), transposed(follower)
    values = (
        greatest(payoffs, [np.subtract(reply, rival, dtype=object) for rival in replies])
        for payoffs, reply in zip(own, replies, strict=True)
    )
    return max(value for value in values if value is not None)


def best_correlated(game, weights, coarse):
    (a, b), rows = (np.array(matrix, object) for matrix in oracle.matrices(game)), []
    for payoffs, turned in ((a, np.asarray), (b.T, np.transpose)):
        actions = range(len(payoffs))
        pairs = [(slice(None), at) for at in actions] if coarse else permutations(actions, 2)
        for advised, instead in pairs:
            row = np.zeros(payoffs.shape, object)
            row[advised] = payoffs[advised] - payoffs[instead]
            rows.append(turned(row).ravel())
    return greatest((weights[0] * a + weights[1] * b).ravel(), rows)


def entropy(mix):
    return -sum(p * math.log(p) for p in map(float, mix) if p)


def _much_entropy(strategies):
    """Of some mix of these, found by multiplying each one's share by how surprising it is."""
    corners = np.array(strategies, float)
    shares = np.full(len(corners), 1 / len(corners))
    for _ in range(400 * (len(corners) > 1)):
        shares = shares * np.exp(corners @ -np.log(shares @ corners + 1e-300))
        shares /= shares.sum()
    return entropy(shares @ corners)


def much_entropy(game):
    """Some equilibrium has this much, and none has much more."""
    pairs = extreme_equilibria(game)
    partners = {x: frozenset(y for other, y in pairs if other == x) for x, _ in pairs}
    shared = set(partners.values())
    while more := {one & other for one in shared for other in shared if one & other} - shared:
        shared |= more
    return max(
        _much_entropy([x for x in partners if ys <= partners[x]]) + _much_entropy([*ys])
        for ys in shared
    )
