"""Ratings as ranked charts."""

from collections.abc import Callable, Sequence

from .model import Chart, Document, Rank
from .words import SIDES, action_name

_LARGEST = 1e300  # a rating that no float holds comes as an integer
# By the job's `minimize`. One that is older than that field does not say which end is best.
_ORDERS = {False: "", True: ", lowest cost first", None: ", highest first"}
Columns = dict[str, list[str]]


def charts_of(job: Document) -> list[Chart]:
    ratings, best = job["ratings"], job["best"]
    row, column = ([min(max(r, -_LARGEST), _LARGEST) for r in ratings[side]] for side in SIDES)
    played, intervals = ratings.get("played") or best["x"], ratings.get("intervals")
    number = _formatter(intervals)
    more = {"played": [*map(_percent, played)]}
    if intervals:
        spans = [f"{number(low)} to {number(high)}" for low, high in intervals]
        chances = [*map(_percent, ratings["chance_played"])]
        more = {"interval": spans, **more, "worth playing": chances}
    charts = [_chart(job, 0, row, intervals, played, more, number)]
    if not _is_league(job, row, column):
        more = {"played": [*map(_percent, best["y"])]} if best else {}
        charts.append(_chart(job, 1, column, None, best and best["y"], more, number))
    return charts


def _is_league(job: Document, row: Sequence[float], column: Sequence[float]) -> bool:
    """Whether the columns' chart would repeat the rows'."""
    if job["row_labels"] != job["column_labels"] or len(row) != len(column):
        return False
    gaps = [a - b for a, b in zip(row, column, strict=True)]
    return max(gaps) - min(gaps) <= 1e-6 * (max(row) - min(row)) + 1e-9


def _formatter(intervals: Sequence[Sequence[float]] | None) -> Callable[[float], str]:
    form = ".6g"
    if intervals:
        form = ".1%" if all(0 <= end <= 1 for pair in intervals for end in pair) else ".3g"
    return lambda value: f"past {value:g}" if abs(value) == _LARGEST else format(value, form)


def _percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def _chart(
    job: Document,
    player: int,
    ratings: Sequence[float],
    intervals: Sequence[Sequence[float]] | None,
    mix: Sequence[float] | None,
    more: Columns,
    number: Callable[[float], str],
) -> Chart:
    ends = intervals or [(rating, rating) for rating in ratings]
    low, high = min(map(min, ends)), max(map(max, ends))
    sign = 1 if job.get("minimize") else -1

    def place(value: float) -> float:
        return (value - low) / (high - low or 1)

    ranks = [
        Rank(
            action_name(job, player, at),
            [number(ratings[at]), *(column[at] for column in more.values())],
            (place(ends[at][0]), place(ratings[at]), place(ends[at][1])),
        )
        for at in sorted(range(len(ratings)), key=lambda i: (sign * ratings[i], mix and -mix[i]))
    ]
    title = f"Ratings of the {SIDES[player]}s{_ORDERS[job.get('minimize')]}"
    axis = number(low), number(high)
    return Chart(title, SIDES[player], ["rating", *more], ranks, axis, low == high)
