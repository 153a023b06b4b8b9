"""The options that settle an ambiguous file. None is needed for a file that is clear."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class ReadOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    format: Literal["json", "nfg", "gamut", "gametracer", "lrs", "table"] | None = Field(
        None, description="The format of a text file."
    )
    encoding: str | None = Field(None, description="The code page of a text file, such as cp1251.")
    delimiter: Literal["comma", "semicolon", "tab", "bar", "space"] | None = Field(
        None, description="What separates a table's cells."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="A table's decimal mark.")
    labels: Literal["none", "rows", "columns", "both"] | None = Field(
        None, description="Whether a table's rows (first column) and columns (first row) are named."
    )
    layout: Literal["single", "blocks", "pairs"] | None = Field(
        None, description="One matrix (zero-sum), A and then B, or both payoffs in each cell."
    )
    sheets: str | None = Field(None, description="The one or two sheets to read, as `A,B`.")


NO_OPTIONS = ReadOptions()
