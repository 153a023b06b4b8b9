"""A job's ratings as a ranked chart for a notebook."""

from collections.abc import Iterator
from html import escape
from statistics import fmean
from typing import Any

_MOST_RANKED = 60
_TRACK = "position:relative;width:14em;height:1em"
_ON_TRACK = "position:absolute;background:currentColor"


def ranking_tables(job: dict[str, Any]) -> Iterator[str]:
    ratings = dict(job["ratings"])
    for side in ("row", "column"):  # one that no float holds comes as an integer
        ratings[side] = [min(max(rating, -1e300), 1e300) for rating in ratings[side]]
    field = fmean(ratings["row"], ratings.get("played") or job["best"]["x"])
    are_payoffs = field >= fmean(ratings["row"]) - 1e-12  # what is played is what is best
    is_league = job["row_labels"] and job["row_labels"] == job["column_labels"]
    for side in ("row",) if is_league and not job["best"] else ("row", "column"):
        values, labels = ratings[side], job[f"{side}_labels"]
        intervals = ratings.get("intervals") if side == "row" else None
        ends = intervals or [(value, value) for value in values]
        low, high = min(map(min, ends)), max(map(max, ends))
        text = ("{:.1%}" if intervals and low >= 0 and high <= 1 else "{:.6g}").format
        axis = f'<span style="float:left">{text(low)}</span>'
        axis += f'<span style="float:right">{text(high)}</span>'
        lines = [f'<tr><th colspan="2">Ratings of the {side}s</th><td>{axis}</td></tr>']
        ranked = sorted(range(len(values)), key=values.__getitem__, reverse=are_payoffs)
        for at in ranked[:_MOST_RANKED]:
            name = escape(labels[at]) if labels else f"{side} {at + 1}"
            plot = _plot(*(100 * (x - low) / (high - low or 1) for x in (*ends[at], values[at])))
            span = " to ".join(map(text, ends[at])) if intervals else ""
            cells = "".join(f"<td>{cell}</td>" for cell in (name, text(values[at]), plot, span))
            lines.append(f"<tr>{cells}</tr>")
        if more := len(ranked[_MOST_RANKED:]):
            lines.append(f"<tr><td>and {more} more</td></tr>")
        yield f"<table>{''.join(lines)}</table>"


def _plot(start: float, stop: float, dot: float) -> str:
    line = f"{_ON_TRACK};top:.4em;height:.2em;opacity:.5;left:{start:.1f}%;right:{100 - stop:.1f}%"
    point = f"{_ON_TRACK};top:.2em;padding:.3em;margin-left:-.3em;border-radius:50%;left:{dot:.1f}%"
    return f'<div style="{_TRACK}"><div style="{line}"></div><div style="{point}"></div></div>'
