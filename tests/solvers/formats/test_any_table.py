"""However a game is written out, it reads as that game or is asked about, never as another."""

import itertools
import random
from collections import Counter
from fractions import Fraction

from solvers import Game, InvalidInput
from solvers.bimatrix.game import matrices_of
from tests.support import tables
from tests.support.effort import cases

STYLES = [
    style
    for parts in itertools.product(
        *(tables.LAYOUTS, tables.SEPARATORS, tables.NOTATIONS, tables.LABELS),
        *([False, True], [False, True]),
    )
    if tables.is_possible(style := tables.Style(*parts))
]


def is_game(game, written):
    exact = [[Fraction(str(value)) for value in one.exact()] for one in matrices_of(game)]
    meant = [[entry for row in matrix for entry in row] for matrix in written[1:]]
    return game.shape == (len(written.A), len(written.A[0])) and exact == meant


def outcome(written):
    try:
        return "read" if is_game(Game.parse(written.text), written) else "misread"
    except InvalidInput as error:
        offered = [Game.parse(written.text, **choice["options"]) for choice in error.choices]
        return "asked" if any(is_game(game, written) for game in offered) else "refused"


def outcomes(seed, stride=1):
    for number, style in list(enumerate(STYLES))[::stride]:
        written = tables.write(random.Random(f"{seed} {number}"), style)
        yield outcome(written), style, written.text


def test_every_style_reads_as_its_game_or_is_asked_about():
    """A sample, for time. `make bench ARGS=reading` takes them all."""
    results = list(outcomes(seed=0, stride=cases(23, 11)))
    assert [result for result in results if result[0] not in ("read", "asked")] == []
    assert Counter(result[0] for result in results)["asked"] < 0.05 * len(results)
