"""Saying how a table was read."""

from collections.abc import Iterator

from solvers.core.errors import listed, quoted
from solvers.formats.tables.cells import is_value
from solvers.formats.tables.drafts import Draft
from solvers.formats.tables.notation import are_fractions

_LAYOUTS = {
    "single": "one matrix",
    "blocks": "two matrices",
    "pairs": "pairs in the cells",
    "columns": "two columns for each outcome",
    "rows": "two rows for each outcome",
    "long": "one line for each pair of actions",
    "records": "win-loss records",
}
_LABELS = {
    "none": "no labels",
    "rows": "row labels",
    "columns": "column labels",
    "both": "row and column labels",
}
_MOST_QUOTED = 3


def describe(draft: Draft, options: list[str]) -> str:
    """Such as "pairs in the cells, 2×2", and what the named options are."""
    asked = draft.options
    parts = [_LAYOUTS[asked["layout"]], "{}×{}".format(*draft.frames[0].shape)]
    details = {
        "labels": _LABELS[asked["labels"]],
        "decimal": f"decimal {asked['decimal']}s",
        "summaries": "without the summaries" if asked["summaries"] == "drop" else "with every line",
        "delimiter": draft.grid.source,
        "orient": draft.grid.source,
    }
    return ", ".join(parts + [details[name] for name in options if name in details])


def notes_on(draft: Draft) -> Iterator[str]:
    """First the reading in one line, then whatever it set aside."""
    shown = ["labels", "decimal"] if draft.notation.decimal == "comma" else ["labels"]
    yield f"Read as {draft.grid.source}: {describe(draft, shown)}."
    yield from draft.grid.notes
    frame = draft.frames[0]
    for side, labels in zip(("row", "column"), frame.labels, strict=True):
        if draft.options["layout"] != "long" and (numbers := [*filter(is_value, labels or ())]):
            yield f"These numbers were taken as {side} labels: {_listed(numbers)}."
    names = [name for name in frame.players if name]
    if len(names) == 2:
        yield "{} plays the rows, and {} the columns.".format(*map(quoted, names))
    # The note on the players' order quotes the nearest title of each of two matrices.
    quoted_elsewhere = len({part.titles[:1] for part in draft.frames}) - 1
    titles = [title for part in draft.frames for title in part.titles[quoted_elsewhere:][::-1]]
    used = [part.payoff_column for part in draft.frames if part.payoff_column]
    if len(used) == 1:
        yield f"The payoffs are those in the column {quoted(used[0])}."
    if texts := [text for text in titles + draft.leftovers if text not in names + used]:
        yield f"Text that is neither a payoff nor a label: {_listed(texts)}."
    if draft.notation.form == "single" and are_fractions([cell for *_, cell in frame.sample()]):
        yield "Each a/b was read as a fraction; layout=pairs reads it as both players' payoffs."
    yield from (note for part in draft.frames for note in part.notes)


def _listed(texts: list[str]) -> str:
    return listed([*map(quoted, dict.fromkeys(texts))], _MOST_QUOTED)
