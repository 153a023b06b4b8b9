"""Telling a column of states from a column of runs, when a table repeats for each of its values.

Runs (seeds, dates, ids) are samples of one game, and are averaged. States or types each have a game
of their own, so the reader asks before it averages them.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from solvers.core.errors import listed, quoted
from solvers.formats.tables.headings import TOPICS, is_state, words_of

ONE_OR_A_TREE = "give one of them alone, or write the whole as a tree"
_RUNS = TOPICS["seed"] | {"id", "uuid", "guid", "hash", "episode", "replication"}
_DATES = frozenset({"date", "datum", "timestamp", "tstamp"})
_MONTH = (
    r"(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?)"
)
_NAME_OF_RUN = re.compile(
    rf"(?i)({'|'.join(sorted(_RUNS))}|round|day|week)[ _#=:-]*+\d++"
    rf"|(\w{{3,9}},? )?[\d ./-]*+((st|nd|rd|th) )?{_MONTH}([\d ,./:-]|st|nd|rd|th|[ap]m)*+"
    r"|\d{4}-?(\d\d-?\d\d|[qw]\d).*|(?=.*\d)[\da-f-]{7,}"
)


class SeveralGames(NamedTuple):
    """Why a table seems to hold more than one game, and what to do about it."""

    cause: str
    remedy: str
    averaged: str  # as in "the average over …"

    def question(self, scoring: str) -> str:
        return (
            f"{self.cause}; {self.remedy}. To average over {self.averaged}, set scoring={scoring}"
        )


def names_runs(heading: str, cells: Collection[str]) -> bool:
    """Whether a column holds seeds, dates or ids."""
    if is_state(heading):
        return False
    return bool({*words_of(heading)} & (_RUNS | _DATES)) or all(
        _NAME_OF_RUN.fullmatch(cell[:100]) for cell in cells
    )


def split_by(column: str, names: Collection[str]) -> SeveralGames:
    cause = f"{column} parts the table into {len(names)} games ({listed([*map(quoted, names)], 3)})"
    return SeveralGames(cause, ONE_OR_A_TREE, column)
