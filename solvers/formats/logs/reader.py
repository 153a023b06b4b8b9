"""Reading a log, if that is what some records are."""

from collections.abc import Iterator, Sequence

from solvers.core.errors import InvalidInput, counted, listed, quoted
from solvers.core.limits import Limits
from solvers.formats.contents import Contents
from solvers.formats.logs.choosing import chosen_plan
from solvers.formats.logs.columns import Column
from solvers.formats.logs.plan import Plan
from solvers.formats.logs.records import Records
from solvers.formats.logs.scoring import Scorer
from solvers.formats.logs.sides import likely_sides
from solvers.formats.logs.table import Table
from solvers.formats.logs.tally import LINES, Tally
from solvers.formats.options import LOG_OPTIONS, ReadOptions, choices_for
from solvers.formats.tables.notation import COMMA, POINT, Notation

_OBEYED = frozenset({*LOG_OPTIONS, "decimal", "layout", "summaries"})
_MOST_NAMED = 8


def read_log(
    records: Records | None, limits: Limits, options: ReadOptions, is_sure: bool = False
) -> Contents | None:
    given = options.given()
    if not records or not records.sample or len(records.names) < 2:
        return None
    if options.layout not in (None, "long") or options.labels not in (None, "both"):
        return None
    if any(given.get(name, value) != value for name, value in records.options.items()):
        return None
    columns = [Column(records, at) for at in range(len(records.names))]
    is_sure = is_sure or bool(given.keys() & {*LOG_OPTIONS})
    if not (plan := chosen_plan(records, columns, options, is_sure)):
        return None
    scorer = Scorer(plan, _notation(plan, records, options), limits)
    tally = Tally(records, plan, scorer, options, limits)
    if not tally.sums:
        raise InvalidInput("no match in the log has a result")
    table = Table(tally.sums, plan, options, limits)
    matrices = table.matrices()
    notes = [*_notes(records, plan, tally, columns), *table.notes]
    obeyed = _OBEYED | set(records.options)
    return Contents(matrices, "a log", notes, obeyed, is_explicit=plan.scoring != "mean")


def names_entrants(records: Records | None) -> bool:
    if not records or not records.sample:
        return False
    return bool(likely_sides([Column(records, at) for at in range(len(records.names))]))


def _notation(plan: Plan, records: Records, options: ReadOptions) -> Notation:
    """Semicolons go with decimal commas. Elsewhere, a number such as 1,250 could be either."""
    cells = [
        cell
        for column in plan.columns[2:]
        for cell in column.filled
        if POINT.read(cell) != COMMA.read(cell)
    ]
    _check_units(plan)
    if options.decimal or not cells:
        return COMMA if options.decimal == "comma" else POINT
    fitting = [notation for notation in (POINT, COMMA) if all(map(notation.read, cells))]
    may_be_pairs = any(column.may_hold_pairs for column in plan.columns[2:])
    may_be_pairs = may_be_pairs and records.options.get("delimiter") != "semicolon"
    if (len(fitting) == 2 or (fitting and may_be_pairs)) and plan.scoring == "mean":
        raise InvalidInput(
            f"{quoted(cells[0])} is ambiguous; set `decimal`, if it is one number",
            choices_for("decimal", **{one.decimal: f"decimal {one.decimal}s" for one in fitting}),
        )
    if len(fitting) == 2:  # matches are counted in whole numbers, which 1.250 and 1,250 are
        return COMMA if "." in cells[0] else POINT
    return fitting[0] if fitting else POINT


def _check_units(plan: Plan) -> None:
    for column in filter(None, plan.results):
        kinds = {"%" in cell: cell for cell in column.filled if column.values and cell.strip("0.")}
        if len(kinds) > 1:
            cells = " and ".join(map(quoted, kinds.values()))
            raise InvalidInput(f"{column} has both {cells}; all need the same unit")


def _notes(records: Records, plan: Plan, tally: Tally, columns: Sequence[Column]) -> Iterator[str]:
    lines = sum(sums[LINES] for sums in tally.sums.values())
    yield f"Read as a log, from {records.source}: {counted(lines, 'record')} of {plan}."
    if plan.scoring != "mean":
        yield "Each payoff is the share of matches that the row won, a draw counting half."
    elif lines > len(tally.sums):
        yield "The scores of a pair that comes more than once were averaged."
    if unused := [str(one) for one in columns if one not in plan.columns and one.filled]:
        yield f"Columns left out: {listed(unused, _MOST_NAMED)}."
    if records.titles:
        yield f"Text above the log: {', '.join(records.titles[:3])}."
    for what, count in (+tally.set_aside).items():
        yield f"{counted(count, 'record')} {what if count > 1 else what.replace('were', 'was')}."
