"""Games of three or more players, and an independent check of their answers in 600-bit floats."""

import itertools
import json
from fractions import Fraction

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from tests.support.refinements import is_dominated

# Nau, Gomez Canovas and Hansen, 2004, section 4. Its only equilibrium is irrational.
IRRATIONAL = [
    [[[3, 1], [0, 0]], [[0, 0], [1, 2]]],
    [[[0, 0], [2, 1]], [[1, 3], [0, 0]]],
    [[[2, 0], [0, 0]], [[0, 0], [0, 3]]],
]


def exact_payoffs(game):
    """As utilities."""
    document = json.loads(game.to_json(), parse_float=str)
    payoffs = np.frompyfunc(mpq, 1, 1)(np.array(document["payoffs"], object))
    return -payoffs if document.get("minimize") else payoffs


def expected_payoffs(payoffs, mixes):
    supports, found = [[at for at, share in enumerate(mix) if share] for mix in mixes], []
    for player, own in enumerate(payoffs):
        total = np.zeros(len(mixes[player]), object)
        for actions in itertools.product(
            *supports[:player], [slice(None)], *supports[player + 1 :]
        ):
            chance = np.prod([mixes[p][a] for p, a in enumerate(actions) if p != player])
            total = total + chance * own[actions]
        found.append(total)
    return found


def equilibrium_beside(payoffs, mixes):
    """Newton's method on every tie. None unless it comes to an equilibrium, to 120 digits."""
    with gmpy2.context(precision=600):
        point = [np.array([*map(mpfr, mix)], object) for mix in mixes]
        scale = [mpfr(own.max() - own.min()) or 1 for own in payoffs]
        start = expected_payoffs(payoffs, point)
        keys = [int(np.argmax(mix)) for mix in point]
        moved = [
            (p, a)
            for p, mix in enumerate(point)
            for a, share in enumerate(mix)
            if share and a != keys[p]
        ]
        tied = [
            (p, a)
            for p, own in enumerate(start)
            for a in range(len(own))
            if point[p][a] or abs(own[a] - own[keys[p]]) < 1e-27 * scale[p]
        ]

        def shifted(moves):
            other = [mix.copy() for mix in point]
            for (p, a), move in zip(moved, moves, strict=True):
                other[p][a], other[p][keys[p]] = other[p][a] + move, other[p][keys[p]] - move
            return other

        def gaps(profile):
            expected = expected_payoffs(payoffs, profile)
            return np.array([(expected[p][a] - expected[p][keys[p]]) / scale[p] for p, a in tied])

        here = gaps(point)
        jacobian = [
            (gaps(shifted(row * mpfr(2) ** -200)) - here) * 2**200
            for row in np.eye(len(moved), dtype=int).astype(object)
        ]
        inverse = np.linalg.pinv(np.array(jacobian, float).T, 1e-10).astype(object)
        for _ in range(12):
            point = shifted(-inverse @ gaps(point))
        for own, mix, unit in zip(expected_payoffs(payoffs, point), point, scale, strict=True):
            if min(mix) < 0 or max(own) - own @ mix > 1e-120 * unit:
                return None
        return point


def check_n_player(game, job):
    """`job` is JSON. Returns the radius."""
    best, payoffs = job["best"], exact_payoffs(game)
    assert (job["form"], best["certified"]) == ("n-player", True), (
        job["stop_reason"],
        best["epsilon"],
    )
    mixes = [[*map(mpq, mix)] for mix in best["exact"]["strategies"]]
    assert all(sum(mix) == 1 and min(mix) >= 0 for mix in mixes)
    expected = expected_payoffs(payoffs, mixes)
    values = [own @ mix for own, mix in zip(expected, mixes, strict=True)]
    assert [
        Fraction(text) * (-1 if game.minimize else 1) for text in best["exact"]["payoffs"]
    ] == values
    if best["radius"] == 0:
        assert values == [max(own) for own in expected]
        return 0
    assert best["radius"] <= 1e-30
    true = equilibrium_beside(payoffs, mixes)
    assert true
    with gmpy2.context(precision=600):
        assert (
            max(np.abs(one - mix).max() for one, mix in zip(true, mixes, strict=True))
            <= best["radius"]
        )
    return best["radius"]


def is_undominated(game, best):
    """By a linear program in fractions, for each player's mix. `best` is JSON."""
    for player, own in enumerate(exact_payoffs(game)):
        columns = np.moveaxis(own, player, -1).reshape(-1, game.shape[player]).tolist()
        leads = {tuple(Fraction(str(one - column[0])) for one in column) for column in columns}
        mix = [*map(Fraction, best["exact"]["strategies"][player])]
        if is_dominated([*zip(*sorted(leads), strict=True)], mix):
            return False
    return True
