"""The view of a job. Its text is plain: whoever lays it out escapes it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Document = Mapping[str, Any]  # a job or a part of one, as JSON


class Claim(NamedTuple):
    """What is known of an answer, in the wording that each place needs."""

    noun: str  # "a proved equilibrium"
    verdict: str  # "proved exactly"
    brief: str  # the verdict where no table follows it


class Share(NamedTuple):
    """An action that is played, or an outcome that is drawn."""

    name: str
    text: str
    chance: float


class InformationSet(NamedTuple):
    name: str
    reach: float
    reach_text: str
    mix: Sequence[Share]
    beliefs: str  # "believes 90%, 10%"; empty for a set of one node, or where there are none
    values: str  # "earns 1 by call, -1 by fold"


class Table(NamedTuple):
    """One mix; or, in a tree, a mix for each of the sets that are reached most."""

    title: str
    mix: Sequence[Share] = ()
    sets: Sequence[InformationSet] = ()
    set_count: int = 0
    player: str = ""
    side: str = ""  # "row" or "column", in a matrix game
    lead: str = ""  # a sentence that the mix completes
    closing: str = ""  # and one that follows it


class Listed(NamedTuple):
    number: int
    payoffs: str  # "Payoffs 1 and 2"
    remark: str  # "subgame perfect"
    tables: Sequence[Table]


class Listing(NamedTuple):
    """The first few of a list of equilibria."""

    shown: Sequence[Listed]
    total: int
    overview: Sequence[str]  # of a list that is too long to show
    continua: Sequence[Sequence[str]]  # the sentences about each set of mixes


class Rank(NamedTuple):
    name: str
    cells: Sequence[str]  # under the chart's `headings`
    places: tuple[float, float, float]  # the interval's start, the rating, its end: from 0 to 1


class Chart(NamedTuple):
    """Ratings, best first."""

    title: str
    side: str
    headings: Sequence[str]
    ranks: Sequence[Rank]
    axis: tuple[str, str]
    is_flat: bool  # all are rated alike


class View(NamedTuple):
    headline: str
    summary: str  # the same with the game and the algorithm, for a place that does not show them
    sentences: Sequence[str]
    tables: Sequence[Table]
    listing: Listing | None
    charts: Sequence[Chart]
    notes: Sequence[str]
