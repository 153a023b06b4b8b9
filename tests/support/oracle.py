"""Checks in plain Python fractions. Nothing here imports the solvers."""

import contextlib
import gzip
import json
import math
import re
from fractions import Fraction

import pytest


def fraction(value):
    return Fraction(repr(value)) if isinstance(value, float) else Fraction(value)


def fractions(matrix):
    return [[fraction(value) for value in row] for row in matrix]


def matrices(game):
    a = fractions(game["A"])
    return a, fractions(game["B"]) if "B" in game else [[-value for value in row] for row in a]


def read_file(path):
    """A JSON game, or an .nfg in the payoff form that GAMUT writes."""
    data = path.read_bytes()
    text = (gzip.decompress(data) if path.suffix == ".gz" else data).decode()
    if text.startswith("{"):
        return json.loads(text)
    header, _, body = text.rpartition("}")
    rows, columns = map(int, re.search(r"(\d+)\s+(\d+)\s*$", header).groups())
    words = body.split()
    assert len(words) == 2 * rows * columns
    return {
        name: [words[2 * i + player :: 2 * rows] for i in range(rows)]
        for player, name in enumerate("AB")
    }


def _earnings(row, weights):
    """Over one denominator, since adding long fractions one by one is slow."""
    terms = [(fraction(row[j]), weight) for j, weight in weights]
    scale = math.lcm(*(payoff.denominator for payoff, _ in terms))
    return Fraction(sum(p.numerator * (scale // p.denominator) * w for p, w in terms), scale)


def _player(matrix, own, other):
    """Payoff, gain, and the shortfall of each action played, for the player of the rows."""
    support = [(j, p) for j, p in enumerate(other) if p]
    scale = math.lcm(*{p.denominator for _, p in support})
    weights = [(j, p.numerator * (scale // p.denominator)) for j, p in support]
    earnings = [_earnings(row, weights) for row in matrix]
    best = max(earnings)
    shortfalls = [(p, (best - e) / scale) for p, e in zip(own, earnings, strict=True) if p]
    gain = sum(p * shortfall for p, shortfall in shortfalls if shortfall)
    return best / scale - gain, gain, [shortfall for _, shortfall in shortfalls]


def _span(matrix):
    values = {value for row in matrix for value in row}
    with contextlib.suppress(ValueError, OverflowError):  # rounding keeps the order
        ends = min(map(float, values)), max(map(float, values))
        values = [value for value in values if float(value) in ends]
    return max(map(fraction, values)) - min(map(fraction, values)) or 1


def _negated(value):
    return -Fraction(value) if isinstance(value, str) else -value


def measures(game, x, y):
    a = game["A"]
    b = game["B"] if "B" in game else [[_negated(value) for value in row] for row in a]
    x, y = (
        [p / sum(x) for p in x] if sum(x) != 1 else x,
        [p / sum(y) for p in y] if sum(y) != 1 else y,
    )
    players = _player(a, x, y), _player(list(zip(*b, strict=True)), y, x)
    spans = _span(a), _span(b)
    shortfalls = [s / span for player, span in zip(players, spans, strict=True) for s in player[2]]
    return {
        "payoffs": [player[0] for player in players],
        "gains": [player[1] for player in players],
        "spans": spans,
        "epsilon": max(player[1] / span for player, span in zip(players, spans, strict=True)),
        "epsilon_ws": max(shortfalls),
        "regret": sum(shortfalls),
    }


def strategies(best):
    source = best["exact"] or best
    return [fraction(p) for p in source["x"]], [fraction(p) for p in source["y"]]


def check_profile(game, best):
    """Every figure reported is that of the profile reported, and a certificate is true."""
    x, y = strategies(best)
    assert min(x + y) >= 0
    for strategy, rounded in ((x, best["x"]), (y, best["y"])):
        assert sum(strategy) == 1 if best["exact"] else abs(sum(strategy) - 1) < 1e-12
        assert rounded == [float(p) for p in strategy]
    truth = measures(game, x, y)
    for name in ("epsilon", "epsilon_ws", "regret"):
        assert best[name] == pytest.approx(float(truth[name]), rel=1e-9, abs=1e-12), name
    for name in ("payoffs", "gains"):
        for reported, true, span in zip(best[name], truth[name], truth["spans"], strict=True):
            tolerance = (span + abs(true)) / 10**11 + Fraction(math.ulp(0))
            assert abs(Fraction(reported) - true) <= tolerance, name
    if best["exact"]:
        assert [*map(Fraction, best["exact"]["payoffs"])] == truth["payoffs"]
    if best["certified"]:
        assert best["exact"]
        assert truth["epsilon"] == 0 == best["epsilon"]


def as_pairs(profiles):
    """Exact profiles, each given as {"x": texts, "y": texts}, in an order that can be compared."""
    return sorted(
        tuple(tuple(map(Fraction, profile[side])) for side in "xy") for profile in profiles
    )


def listed(job):
    return as_pairs(equilibrium["exact"] for equilibrium in job["equilibria"])


def check_certified(game, job):
    assert (job.get("status", "done"), job["stop_reason"]) == ("done", "equilibrium")
    assert job["best"]["certified"]
    check_profile(game, job["best"])
