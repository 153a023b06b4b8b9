"""HTML for a notebook. Whatever a user wrote is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

MOST_SHOWN = 12
_COLOURS = {  # part of the theme's own colour, so that they are legible on light and dark ones
    "row": "color-mix(in srgb,#2f7de1 75%,currentColor)",
    "column": "color-mix(in srgb,#d96d00 75%,currentColor)",
}


def span(text: str, side: str = "", is_bold: bool = False) -> str:
    style = f"color:{_COLOURS.get(side, 'inherit')}" + (";font-weight:bold" if is_bold else "")
    return f'<span style="{style}">{escape(text)}</span>'


def table(rows: Iterable[Sequence[str]], caption: str = "") -> str:
    """Of cells that are markup already. Each row's first is its heading."""
    lines = (
        f'<tr><th scope="row">{first}</th>' + "".join(f"<td>{cell}</td>" for cell in rest) + "</tr>"
        for first, *rest in rows
    )
    title = f'<caption style="caption-side:top;white-space:nowrap">{caption}</caption>'
    return f"<table>{title if caption else ''}{''.join(lines)}</table>"


def listing(title: str, rows: Iterable[Sequence[str]], count: int, side: str = "") -> str:
    """The first few of `count` rows of text."""
    shown = [[*map(span, row)] for row in islice(rows, MOST_SHOWN)]
    if count > len(shown):
        shown.append([f"and {count - len(shown)} more"])
    return table(shown, title and span(title, side, is_bold=True))


def panel(headline: str, tables: Iterable[str], notes: Iterable[str] = ()) -> str:
    side_by_side = "display:flex;flex-wrap:wrap;gap:0 2em;align-items:flex-start"
    return (
        # The classes keep MathJax from typesetting a label with dollar signs.
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p>'
        f'<div style="{side_by_side}">{"".join(tables)}</div>'
        + "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
        + "</div>"
    )
