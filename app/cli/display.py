"""The view of a job, laid out for a terminal."""

from collections.abc import Iterator

from anynash_view import view_of
from anynash_view.model import Chart, Document, Listed, Listing, Table
from anynash_view.words import counted, terms_of
from app.cli.flags import with_flags
from app.cli.text import columns, print_lines, printable, shortened, wrapped

_LONGEST_SET_NAME, _LONGEST_RANKED_NAME, _PLOT_WIDTH = 40, 22, 25


def print_job(job: Document) -> None:
    view = view_of(job)
    effort = f"{counted(job['steps'], 'step')}, {job['elapsed_s']:.2g} s"
    if job["best"] and not view.listing:
        effort += f", found by {job['best']['found_by']}"
    lines = [f"{view.headline} ({effort})", *view.sentences]
    for table in view.tables:
        lines += ["", *_table_lines(table)]
    for chart in view.charts:
        lines += ["", *_chart_lines(chart)]
    if view.listing:
        lines += _listing_lines(view.listing)
    if view.notes:
        lines += ["", *map(with_flags, view.notes)]
    print_lines(lines)


def _table_lines(table: Table) -> Iterator[str]:
    yield from filter(None, [table.title, table.lead])
    rows = [(printable(share.name), share.text) for share in table.mix]
    if table.sets:
        rows = [("information set", "reached  play")]
    for one in table.sets:
        play = " + ".join(terms_of(one.mix))
        rows.append((shortened(one.name, _LONGEST_SET_NAME), f"{one.reach_text:>7}  {play}"))
        if assessment := "; ".join(filter(None, [one.beliefs, one.values])):
            rows.append(("", f"{'':9}({assessment})"))
    yield from columns(rows)
    if table.set_count > len(table.sets):
        shown = f"the {len(table.sets)} reached most, of {table.set_count:,}"
        yield f"  These are {shown}; --json has them all."
    if table.closing:
        yield table.closing


def _listing_lines(listing: Listing) -> Iterator[str]:
    if listing.overview:
        yield from ("", *listing.overview)
    for one in listing.shown:
        yield from ("", *_listed_lines(one))
    if listing.total > len(listing.shown):
        shown = f"the first {len(listing.shown)} of {listing.total:,}"
        yield from ("", f"These are {shown}; --json has them all.")
    for first, *more in listing.continua:
        yield from ("", first, *(f"  {sentence}" for sentence in more))


def _listed_lines(one: Listed) -> Iterator[str]:
    if all(table.side for table in one.tables):  # of a matrix game, which fits in three lines
        yield f"{one.number}. {one.payoffs}" + (f" ({one.remark})" if one.remark else "")
        for table in one.tables:
            yield from wrapped(f"  {table.player}: ", [*map(printable, terms_of(table.mix))])
        return
    yield ", ".join(filter(None, [f"Equilibrium {one.number}", one.remark]))
    yield from (f"  {line}" for table in one.tables for line in _table_lines(table))


def _chart_lines(chart: Chart) -> Iterator[str]:
    rows = [["", *chart.headings]]
    rows += ([shortened(rank.name, _LONGEST_RANKED_NAME), *rank.cells] for rank in chart.ranks)
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    low, high = chart.axis
    axis = f"{low} {high.rjust(_PLOT_WIDTH - 1 - len(low))}"
    plots = [axis, *(_plot(rank.places) for rank in chart.ranks)]
    yield chart.title
    for (name, *cells), plot in zip(rows, plots, strict=True):
        line = "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        yield line if chart.is_flat else f"{line}  {plot}"


def _plot(places: tuple[float, float, float]) -> str:
    start, dot, stop = (round((_PLOT_WIDTH - 1) * place) for place in places)
    line = "." * start + "-" * (dot - start) + "o" + "-" * (stop - dot)
    return line.ljust(_PLOT_WIDTH, ".")
