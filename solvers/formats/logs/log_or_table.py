"""Deciding whether cells are a list of outcomes, a log or a table of payoffs, and reading them."""

from collections.abc import Sequence
from typing import Any

from solvers.core.limits import Limits
from solvers.formats.contents import Contents, Matrix
from solvers.formats.logs.data_frames import records_of_data_frame
from solvers.formats.logs.reader import read_log
from solvers.formats.logs.records import records_of_grid
from solvers.formats.options import ReadOptions
from solvers.formats.tables.choosing import read_grids
from solvers.formats.tables.doubt import MARGIN
from solvers.formats.tables.grid import Grid, grid_of_values
from solvers.formats.tables.outcomes import may_list_outcomes, read_outcomes


def read_cells(grids: Sequence[Grid], limits: Limits, options: ReadOptions) -> Contents:
    least = min((grid.doubt for grid in grids), default=0)
    for grid in sorted(grids, key=lambda grid: grid.doubt):
        if grid.doubt < least + MARGIN and (outcomes := read_outcomes(grid, limits, options)):
            return outcomes
    tables = [*filter(None, (records_of_grid(g) for g in grids if g.doubt < least + MARGIN))]
    if any(one.options.get("delimiter") == "aligned" and any(one.names) for one in tables):
        # Splitting at single spaces would cut names of two words.
        tables = [one for one in tables if one.options.get("delimiter") != "space"]
    # Of a table and its transpose, a log is the one that has headings, and is long.
    for records in sorted(tables, key=lambda one: (not any(one.names), -len(one.sample))):
        if log := read_log(records, limits, options):
            return log
    return read_grids(grids, limits, options)


def read_data_frame(frame: Any, limits: Limits, options: ReadOptions) -> Contents:
    records = records_of_data_frame(frame)
    if records and all(records.names) and may_list_outcomes(records.sample, records.names, options):
        grid = grid_of_values(
            frame.astype(object).to_numpy().tolist(), None, [*records.names], "a DataFrame"
        )
        if outcomes := read_outcomes(grid, limits, options):
            return outcomes
    log = read_log(records, limits, options)
    return log or Contents([Matrix(frame)], "a DataFrame", is_explicit=True)
