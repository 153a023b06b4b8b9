"""What a caller can say about a file."""

from numbers import Number
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from solvers.core.errors import Choice


# `symmetric`, `minimize` and `missing` say what the numbers mean. The rest settle ambiguities.
class ReadOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    symmetric: bool | None = Field(None, description="One square matrix, and B is its transpose.")
    minimize: bool | None = Field(None, description="The numbers are costs.")
    missing: str | None = Field(None, description="The value of a blank, dashed or NaN cell.")
    format: Literal["json", "nfg", "efg", "gamut", "gametracer", "lrs", "gte", "table"] | None = (
        Field(None, description="The format of a text file.")
    )
    encoding: str | None = Field(None, description="The code page of a text file, such as cp1251.")
    delimiter: Literal["comma", "semicolon", "tab", "bar", "space", "aligned"] | None = Field(
        None, description="What separates a table's cells. `aligned` is two or more spaces."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="A table's decimal mark.")
    labels: Literal["none", "rows", "columns", "both"] | None = Field(
        None, description="Whether a table's rows (first column) and columns (first row) are named."
    )
    layout: (
        Literal["single", "blocks", "pairs", "columns", "rows", "long", "records", "outcomes"]
        | None
    ) = Field(
        None,
        description="One matrix; A and then B; both payoffs in each cell; two columns or two "
        "rows for each outcome; a line for each pair of actions; win-loss records; or a line "
        "for each outcome of three or more players.",
    )
    first: Literal["row", "column"] | None = Field(
        None, description="The player whose payoffs come first."
    )
    summaries: Literal["drop", "keep"] | None = Field(
        None, description="What to do with a row or column that looks like a total or an average."
    )
    orient: Literal["columns", "index"] | None = Field(
        None, description="Whether the outer keys of a JSON table name its columns or its rows."
    )
    sheets: str | None = Field(None, description="The one or two sheets to read, as `A,B`.")
    shape: str | None = Field(None, description="A table's rows and columns of payoffs, as `3x4`.")
    entrants: str | None = Field(
        None, description="The two columns of a log that say who met, by heading or number."
    )
    results: str | None = Field(None, description="The columns of a log that say how it went.")
    scoring: Literal["winner", "loser", "higher", "lower", "wins", "mean"] | None = Field(
        None,
        description="`results` gives the winner or the loser; two scores, of which the higher or "
        "the lower wins; the first's wins, losses and draws; or payoffs to average.",
    )
    codes: str | None = Field(
        None, description="What stands for the first entrant, the second and a draw, as `1,2,0`."
    )
    weights: str | None = Field(
        None, description="The column of a log that says how many matches a line stands for."
    )
    seats: Literal["pool", "keep"] | None = Field(
        None, description="Whether a against b in a log also counts as b against a."
    )
    undecided: Literal["draw", "skip"] | None = Field(
        None, description="What to do with a line of a log whose result is blank or unknown."
    )

    @field_validator("missing", mode="before")
    @classmethod
    def _as_written(cls, value: Any) -> Any:
        return str(value) if isinstance(value, Number) and not isinstance(value, bool) else value

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def but(self, **changes: Any) -> "ReadOptions":
        return self.model_copy(update=changes)


NO_OPTIONS = ReadOptions()
LOG_OPTIONS = ("entrants", "results", "scoring", "codes", "weights", "seats", "undecided")


def labels_option(has_rows: bool, has_columns: bool) -> str:
    """The value of `labels` that describes a table."""
    if has_rows:
        return "both" if has_columns else "rows"
    return "columns" if has_columns else "none"


def choices_for(option: str, /, **labels: str) -> list[Choice]:
    """A choice for each of these values of an option, under its label."""
    return [{"label": label, "options": {option: value}} for value, label in labels.items()]
