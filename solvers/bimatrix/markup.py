"""A game's first rows and columns as an HTML table."""

from operator import itemgetter

import numpy as np
from gmpy2 import mpq

from anynash_view.markup import MOST_SHOWN, span, table
from anynash_view.words import short_fraction
from solvers.core.literals import float_value
from solvers.core.names import SIDES, Labels, name_of
from solvers.core.number_array import Numbers
from solvers.kernels.arrays import Floats, Ints


def matrix_table(
    matrices: tuple[Numbers, Numbers], labels: tuple[Labels, Labels], sign: int
) -> str:
    """Best replies are bold, if the whole game is shown. `sign` is -1 for costs."""
    is_whole = max(matrices[0].shape) <= MOST_SHOWN
    spans = []
    for at, (side, numbers) in enumerate(zip(SIDES, matrices, strict=True)):
        shown = numbers.rearranged(itemgetter((slice(MOST_SHOWN), slice(MOST_SHOWN))))
        exact = np.array(shown.rearranged(np.ravel).exact(), object).reshape(shown.shape)
        is_best = (sign * exact == (sign * exact).max(axis=at, keepdims=True)) & is_whole
        texts = np.frompyfunc(_as_written, 2, 1)(exact, shown.floats)
        spans.append(np.frompyfunc(span, 3, 1)(texts, side, is_best))
    return _labelled((spans[0] + ", " + spans[1]).tolist(), labels)


def rate_table(shares: Floats, counts: Ints, labels: tuple[Labels, Labels]) -> str:
    shown = slice(MOST_SHOWN), slice(MOST_SHOWN)
    cells = [
        [
            f"{share:.0%} <small>({count})</small>" if count else "·"
            for share, count in zip(*row, strict=True)
        ]
        for row in zip(shares[shown], counts[shown], strict=True)
    ]
    return _labelled(cells, labels)


def _labelled(cells: list[list[str]], labels: tuple[Labels, Labels]) -> str:
    rows, columns = (
        [span(name_of(names, side, action), side, is_bold=True) for action in range(count)]
        for names, side, count in zip(labels, SIDES, (len(cells), len(cells[0])), strict=True)
    )
    return table([["", *columns], *([name, *row] for name, row in zip(rows, cells, strict=True))])


def _as_written(exact: mpq, nearest: float) -> str:
    is_decimal = exact.denominator > 1 and float_value(nearest) == exact
    return short_fraction(nearest if is_decimal else exact)
