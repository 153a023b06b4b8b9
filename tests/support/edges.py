"""Seeded games at the edges of a claim: ties, near-ties, copies, symmetry and extreme scales."""

import random
from fractions import Fraction

from tests.support import oracle
from tests.support.effort import cases


def edge_games(quick, long, kind="any", largest=4):
    """With their seeds. Kinds are "any", "symmetric", "constant sum" and "nearly constant"."""
    return ((seed, edge_game(seed, kind, largest)) for seed in range(cases(quick, long)))


def edge_game(seed, kind="any", largest=4):
    rng = random.Random(f"{kind} {seed}")
    form = rng.choice(["any", "any", "symmetric", "constant sum"]) if kind == "any" else kind
    rows = rng.randint(1 if rng.random() < 0.2 else 2, largest)
    is_square = form == "symmetric" or rng.random() < 0.4
    columns = rows if is_square else rng.randint(1, largest)
    copies = _with_copies(rows, rng), _with_copies(columns, rng)
    if form == "symmetric":
        copies = copies[0], copies[0]
    a, b = (_matrix(*copies, rng) for _ in range(2))
    if form == "symmetric":
        b = [*map(list, zip(*a, strict=True))]
    elif form != "any":
        span = max(map(max, a)) - min(map(min, a))
        stray = span * Fraction(form == "nearly constant", 10 ** rng.choice([3, 3, 9, 17]))
        b = [[stray * rng.randint(0, 1) - entry for entry in row] for row in a]
    as_floats = rng.random() < 0.6 and form != "nearly constant"
    return {
        name: [[float(entry) if as_floats else str(entry) for entry in row] for row in matrix]
        for name, matrix in (("A", a), ("B", b))
    }


def _with_copies(count, rng):
    return [rng.randrange(at + 1) if rng.random() < 0.2 else at for at in range(count)]


def _matrix(rows, columns, rng):
    top, shape = rng.choice([1, 2, 3, 9]), range(max(len(rows), len(columns)))
    is_patterned = rng.random() < 0.25  # all actions alike but for what breaks the ties
    cycle = [rng.randint(0, top) for _ in shape]
    cells = {
        (i, j): Fraction(cycle[i - j] if is_patterned else rng.randint(0, top))
        for i in shape
        for j in shape
    }
    places = [*cells]
    if rng.random() < 0.6:
        for place in rng.sample(places, rng.randint(1, len(places))):
            cells[place] += Fraction(rng.choice([-1, 1, 2]), 10 ** rng.randint(1, 17))
    change = rng.choice(["none", "none", "scale", "outlier", "offset", "columns", "cells"])
    exponents = [rng.choice([-300, -150, -20, 0, 0, 15, 150, 300]) for _ in places]
    for at, (i, j) in enumerate(places):
        power = {"scale": exponents[0], "columns": exponents[j], "cells": exponents[at]}
        cells[i, j] *= Fraction(10) ** power.get(change, 0)
        cells[i, j] += 10 ** (5 + len(places) % 11) * (change == "offset")
    if change == "outlier":
        cells[rng.choice(places)] = Fraction(-(10 ** rng.choice([9, 15, 18, 300])))
    return [[cells[i, j] for j in columns] for i in rows]


def transposed(matrix):
    return [*map(list, zip(*matrix, strict=True))]


def is_equilibrium(game, x, y):
    return oracle.measures(game, x, y)["epsilon"] == 0
