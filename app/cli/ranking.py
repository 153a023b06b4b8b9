"""Ratings as a ranked chart for a terminal."""

from collections.abc import Iterator
from typing import Any

from app.cli.text import shortened

_WIDTH, _LONGEST_NAME = 25, 22
_LARGEST = 1e300


def ranking_lines(job: dict[str, Any]) -> Iterator[str]:
    sides = {side: [*map(_in_range, job["ratings"][side])] for side in ("row", "column")}
    ratings, best = job["ratings"] | sides, job["best"]
    played = ratings.get("played") or best["x"]
    row, column, intervals = ratings["row"], ratings["column"], ratings.get("intervals")
    field = sum(share * rating for share, rating in zip(played, row, strict=True))
    sign = -1 if field >= sum(row) / len(row) - 1e-12 else 1  # what is played is what is best
    ends = intervals or [[rating, rating] for rating in row]
    are_shares = bool(intervals) and all(0 <= end <= 1 for pair in ends for end in pair)

    def number(value: float) -> str:
        if abs(value) == _LARGEST:
            return f"past {value:g}"
        return f"{value:.1%}" if are_shares else f"{value:.6g}" if not intervals else f"{value:.3g}"

    def side_lines(
        side: str, ends: list[list[float]], *extras: tuple[str, list[str]]
    ) -> Iterator[str]:
        values, labels = ratings[side], job[f"{side}_labels"]
        mix = played if side == "row" else best["y"] if best else [0] * len(values)
        low, high = min(map(min, ends)), max(map(max, ends))
        order = sorted(range(len(values)), key=lambda at: (sign * values[at], -mix[at]))
        names = [
            shortened(labels[at], _LONGEST_NAME) if labels else f"{side} {at + 1}"
            for at in range(len(values))
        ]
        columns = [("", names), ("rating", [*map(number, values)]), *extras]
        table = [[title for title, _ in columns], *([c[at] for _, c in columns] for at in order)]
        widths = [max(map(len, cells)) for cells in zip(*table, strict=True)]
        axis = number(low) + " " + number(high).rjust(_WIDTH - 1 - len(number(low)))
        plots = [axis, *(_plot(values[at], ends[at], low, high) for at in order)]
        yield from ("", f"Ratings of the {side}s")
        for (name, *cells), plot in zip(table, plots, strict=True):
            parts = [name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), plot * (low < high)]
            yield ("  " + "  ".join(parts)).rstrip()

    extras = [("played", [*map(_percent, played)])]
    if intervals:
        extras.insert(0, ("interval", [f"{number(a)} to {number(b)}" for a, b in intervals]))
        extras.append(("worth playing", [*map(_percent, ratings["chance_played"])]))
    yield from side_lines("row", ends, *extras)
    gaps = [a - b for a, b in zip(row, column, strict=False)]
    is_league = job["row_labels"] == job["column_labels"] and len(row) == len(column)
    if not (is_league and max(gaps) - min(gaps) <= 1e-6 * (max(row) - min(row)) + 1e-9):
        shares = [("played", [*map(_percent, best["y"])])] if best else []
        yield from side_lines("column", [[rating, rating] for rating in column], *shares)


def _in_range(rating: float) -> float:
    """One that no float holds comes as an integer."""
    return min(max(rating, -_LARGEST), _LARGEST)


def _percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def _plot(rating: float, interval: list[float], low: float, high: float) -> str:
    """One axis for all the lines, whose ends are printed above them."""
    start, dot, stop = (
        round((_WIDTH - 1) * (value - low) / (high - low)) if low < high else 0
        for value in (interval[0], rating, interval[1])
    )
    return "." * start + "-" * (dot - start) + "o" + "-" * (stop - dot) + "." * (_WIDTH - 1 - stop)
