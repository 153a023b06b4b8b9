"""A view laid out as HTML."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from .markup import MOST_SHOWN, listing, panel, span, table
from .model import Chart, Listing, Share, Table, View
from .words import terms_of

_MOST_NAMED, _MOST_RANKED = 6, 60
_WIDTH, _MARGIN = 200, 6  # of a chart's axis, in pixels


def html_of(view: View) -> str:
    parts = [*map(_chart, view.charts), *map(_table, view.tables)]
    sentences = [*view.sentences, *(one.closing for one in view.tables if one.closing)]
    if found := view.listing:
        parts += _listing(found)
        sentences.insert(0, f"{view.headline}.")  # it says what the list covers
        sentences += [*found.overview, *map(" ".join, found.continua[:MOST_SHOWN])]
    headline = view.summary
    if not headline.startswith("ε"):  # whose capital is another letter
        headline = headline[0].upper() + headline[1:]
    return panel(headline, parts, [*sentences, *view.notes])


def _likeliest_first(mix: Sequence[Share]) -> list[Share]:
    return sorted(mix, key=attrgetter("chance"), reverse=True)


def _in_one_line(mix: Sequence[Share]) -> str:
    line = " + ".join(terms_of(_likeliest_first(mix)[:_MOST_NAMED]))
    return f"{line} + …" if len(mix) > _MOST_NAMED else line


def _table(shown: Table) -> str:
    title = f"{shown.title}. {shown.lead}" if shown.lead else shown.title
    if shown.sets:
        sets = sorted(shown.sets, key=attrgetter("reach"), reverse=True)
        rows = (
            (one.name, _in_one_line(one.mix), f"reached {one.reach:.3g}", one.beliefs, one.values)
            for one in sets
        )
        return listing(title, rows, shown.set_count)
    shares = ((one.name, one.text) for one in _likeliest_first(shown.mix))
    return listing(title, shares, len(shown.mix), shown.side)


def _listing(found: Listing) -> Iterator[str]:
    if not found.shown:
        return
    first = found.shown[0].tables
    if any(one.sets for one in first):  # too much for a line
        rows = [[str(one.number), one.payoffs, one.remark] for one in found.shown]
        yield listing("The first is shown", rows, found.total)
        yield from map(_table, first)
        return
    rows = [
        [str(one.number), *(_in_one_line(own.mix) for own in one.tables), one.payoffs, one.remark]
        for one in found.shown
    ]
    yield listing("", [["number", *(own.player for own in first)], *rows], 1 + found.total)


def _chart(chart: Chart) -> str:
    axis = (
        f'<span style="display:flex;justify-content:space-between;width:{_WIDTH + 2 * _MARGIN}px">'
        f"{''.join(map(span, chart.axis))}</span>"
    )
    lines = [["", axis, *chart.headings]]
    for rank in chart.ranks[:_MOST_RANKED]:
        lines.append([span(rank.name), _plot(rank.places), *map(span, rank.cells)])
    if len(chart.ranks) > _MOST_RANKED:
        lines.append([f"and {len(chart.ranks) - _MOST_RANKED} more"])
    return table(lines, span(chart.title, chart.side, is_bold=True))


def _plot(places: Sequence[float]) -> str:
    start, dot, stop = (f"{_MARGIN + _WIDTH * place:.1f}" for place in places)
    return (
        f'<svg width="{_WIDTH + 2 * _MARGIN}" height="12" '
        'fill="currentColor" stroke="currentColor">'
        f'<path d="M{_MARGIN} 6h{_WIDTH}" opacity=".2"/>'
        f'<path d="M{start} 6H{stop}" stroke-width="3" opacity=".55"/>'
        f'<circle cx="{dot}" cy="6" r="3.5"/></svg>'
    )
