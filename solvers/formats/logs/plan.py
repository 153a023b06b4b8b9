"""One way to read a log."""

from typing import NamedTuple

from solvers.formats.logs.columns import Column
from solvers.formats.logs.sides import Sides
from solvers.formats.tables.doubt import MARGIN
from solvers.formats.tables.headings import Codes

# A plan's doubt. SURE: the cells and the headings both support it. LIKELY: one of the two does.
# GUESS: it is only worth offering as a choice.
SURE, LIKELY, GUESS = 0, MARGIN, 2 * MARGIN
MOST_RESULTS = {"winner": 1, "loser": 1, "higher": 2, "lower": 2, "wins": 3, "mean": 2}


class Plan(NamedTuple):
    sides: Sides
    scoring: str
    results: tuple[Column | None, ...]  # for `wins`: wins, losses and draws, each or None
    doubt: float
    codes: Codes = ()
    weights: Column | None = None
    seats: str | None = None

    @property
    def columns(self) -> list[Column]:
        """All that it reads, in the order of a record's cells."""
        return [self.sides.first, self.sides.second, *filter(None, [*self.results, self.weights])]

    @property
    def options(self) -> dict[str, str]:
        """The options that select this plan."""
        options = {
            "entrants": f"{self.sides.first.reference},{self.sides.second.reference}",
            "results": ",".join(one.reference if one else "" for one in self.results).rstrip(","),
            "scoring": self.scoring,
            "codes": ",".join(self.codes),
            "weights": self.weights.reference if self.weights else "",
            "seats": self.seats or "",
        }
        return {name: value for name, value in options.items() if value}

    def __str__(self) -> str:
        weights = f", over the matches in {self.weights}" if self.weights else ""
        seats = {"pool": ", in either seat", "keep": ", each in its own seat"}.get(self.seats or "")
        return (
            f"{self.sides.first} against {self.sides.second}, {self._rule()}{weights}{seats or ''}"
        )

    def _rule(self) -> str:
        listed = " and ".join(map(str, filter(None, self.results)))
        if self.codes:
            meanings = ("the first", "the second", "a draw")
            told = ", ".join(
                f"{c[:20]!r} for {m}" for c, m in zip(self.codes, meanings, strict=False)
            )
            return f"with the {self.scoring} in {listed}: {told}"
        if self.scoring == "wins" and len(self.results) > 1:
            parts = zip(("wins", "losses", "draws"), self.results, strict=False)
            return "with the first's " + ", ".join(f"{what} in {c}" for what, c in parts if c)
        return {
            "higher": f"won by the higher score in {listed}",
            "lower": f"won by the lower score in {listed}",
            "wins": f"with the first's wins in {listed}",
            "mean": f"with the mean of {listed} as the payoff",
        }.get(self.scoring, f"with the {self.scoring} in {listed}")
