"""Ratings as a ranked chart for a notebook."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvers.games.literals import as_float
from solvers.games.markup import span, table
from solvers.games.names import Labels, name_of

_MOST_RANKED, _WIDTH, _MARGIN = 60, 200, 6


def ranking_tables(result: Any) -> Iterator[str]:
    ratings = result.ratings
    played = ratings.played or result.best.x
    row, column = (np.array([*map(as_float, side)]) for side in (ratings.row, ratings.column))
    with np.errstate(all="ignore"):
        sign = -1 if row @ played >= row.mean() - 1e-12 else 1  # what is played is what is best
        is_league = result.row_labels == result.column_labels and len(row) == len(column)
        is_league = is_league and np.ptp(row - column) <= 1e-6 * np.ptp(row) + 1e-9
    shares = {"played": played, "worth playing": ratings.chance_played}
    yield _ranking("row", result.row_labels, row, ratings.intervals, sign, shares)
    if not is_league:
        shares = {"played": result.best and result.best.y}
        yield _ranking("column", result.column_labels, column, None, sign, shares)


def _ranking(
    side: str, labels: Labels, values: Any, intervals: Any, sign: int, shares: dict[str, Any]
) -> str:
    ends = np.array(intervals or np.stack([values, values], axis=1))
    low, high = float(ends.min()), float(ends.max())
    form = "{:.1%}" if intervals and low >= 0 and high <= 1 else "{:.3g}" if intervals else "{:.6g}"
    shares = {title: column for title, column in shares.items() if column}
    axis = (
        f'<span style="display:flex;justify-content:space-between;width:{_WIDTH + 2 * _MARGIN}px">'
        f"{span(form.format(low))}{span(form.format(high))}</span>"
    )
    lines = [["", axis, "rating", *["interval"] * bool(intervals), *shares]]
    for at in np.argsort(sign * values, kind="stable")[:_MOST_RANKED]:
        texts = [
            form.format(values[at]),
            *[" to ".join(map(form.format, ends[at]))] * bool(intervals),
        ]
        texts += [f"{column[at]:.0%}" for column in shares.values()]
        places = ((float(value) - low) / (high - low or 1) for value in (*ends[at], values[at]))
        lines.append([span(name_of(labels, side, at)), _plot(*places), *map(span, texts)])
    lines += [[f"and {len(values) - _MOST_RANKED} more"]] * (len(values) > _MOST_RANKED)
    return table(lines, span(f"Ratings of the {side}s", side, is_bold=True))


def _plot(*places: float) -> str:
    start, stop, dot = (f"{_MARGIN + _WIDTH * place:.1f}" for place in places)
    return (
        f'<svg width="{_WIDTH + 2 * _MARGIN}" height="12" '
        'fill="currentColor" stroke="currentColor">'
        f'<path d="M{_MARGIN} 6h{_WIDTH}" opacity=".2"/>'
        f'<path d="M{start} 6H{stop}" stroke-width="3" opacity=".55"/>'
        f'<circle cx="{dot}" cy="6" r="3.5"/></svg>'
    )
