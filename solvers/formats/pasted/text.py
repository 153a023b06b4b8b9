"""Telling which kind of table a text is."""

from solvers.core.limits import Limits
from solvers.formats.contents import Contents
from solvers.formats.logs.delimited import delimited_records
from solvers.formats.logs.log_or_table import read_cells
from solvers.formats.logs.reader import read_log
from solvers.formats.options import ReadOptions
from solvers.formats.pasted.latex import is_latex, latex_grid
from solvers.formats.pasted.literals import is_literal, literal_grids
from solvers.formats.pasted.printouts import tidied
from solvers.formats.pasted.web import is_web_table, web_grid
from solvers.formats.tables.delimited import delimited_grids
from solvers.formats.tables.outcomes import may_list_outcomes

_START = 2**14


def read_table(text: str, limits: Limits, options: ReadOptions) -> Contents:
    for records in delimited_records(text, options.delimiter):
        if may_list_outcomes(records.sample, records.names, options):
            break
        if log := read_log(records, limits, options):
            return log
    if not options.delimiter and is_web_table(text):
        return read_cells([web_grid(text, limits)], limits, options)
    printout = tidied(text)
    start = printout.text[:_START]
    if not options.delimiter and is_latex(start):
        return read_cells([latex_grid(text)], limits, options)
    if not options.delimiter and is_literal(start):
        limits.check_entries(max(map(text.count, ", ")) // 2)
        grids, stated = literal_grids(text, limits)
        return read_cells(grids, limits, options)._replace(stated=stated)
    grids = delimited_grids(printout.text, limits, options)
    if printout.source:
        _, source, is_bare, notes = printout
        grids = [grid._replace(source=source, is_bare=is_bare, notes=notes) for grid in grids]
    return read_cells(grids, limits, options)
