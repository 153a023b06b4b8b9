"""What one record is worth to each of its entrants."""

import re
from collections.abc import Callable, Sequence
from decimal import Context, Decimal, InvalidOperation, localcontext
from typing import Any

from gmpy2 import mpq

from solvers.core.errors import quoted
from solvers.core.labelled import folded
from solvers.core.limits import Limits
from solvers.core.literals import BadNumber, exact_value
from solvers.formats.logs.columns import DASHED, Column, is_blank
from solvers.formats.logs.plan import Plan
from solvers.formats.tables.headings import FLAGS, TOPICS, code_of, is_draw, words_of
from solvers.formats.tables.notation import Notation

Score = tuple[Any, Any, Any]  # the first's points, the second's, and the matches; all exact
HALF = mpq(1, 2)
WON, LOST, DRAWN = (1, 0, 1), (0, 1, 1), (HALF, HALF, 1)
_PLAIN = re.compile(r"-?\d{1,30}(\.\d{1,30})?", re.ASCII)


def plain_sum(cells: Sequence[Any]) -> mpq | None:
    """The exact sum, or None unless all are plain decimals."""
    texts = [*map(str, cells)]
    if not texts or "".join(texts).strip("0123456789.-") or max(map(len, texts)) > 30:
        return None
    try:
        with localcontext(Context(prec=100)):
            return mpq(*sum(map(Decimal, texts), Decimal()).as_integer_ratio())
    except InvalidOperation:
        return None


class Unreadable(Exception):
    """A record that cannot be scored. The message is to follow its place, such as "line 7"."""


class Scorer:
    """Called with a record's cells, in the plan's order. None is a match that was not played."""

    def __init__(self, plan: Plan, notation: Notation, limits: Limits) -> None:
        self._plan, self._notation, self._limits = plan, notation, limits
        self.has_points = notation.decimal == "point"
        self._columns = [*filter(None, plan.results)]
        self._codes = dict(zip(map(code_of, plan.codes), (WON, LOST, DRAWN), strict=False))
        rules: dict[str, Callable[[Sequence[str], str, str], Score]] = {"mean": self._paid}
        rules |= dict.fromkeys(("winner", "loser"), self._named)
        rules |= dict.fromkeys(("higher", "lower"), self._compared)
        self._rule = rules.get(plan.scoring)
        words = words_of(self._columns[0].name)
        self._draws_are_second = words == ("wdl",) or bool(TOPICS["draws"] & set(words[1:2]))

    def __call__(self, cells: Sequence[str]) -> Score | None:
        weights, results = self._plan.weights, cells[2 : 2 + len(self._columns)]
        if results[0] == "*" or (len(results) > 1 and all(map(is_blank, results))):
            return None
        times = self._count(weights, cells[-1]) if weights else None
        if times == 0 and all(map(is_blank, results)):
            return 0, 0, 0
        if not self._rule:
            return self._tallied(results, times)
        first, second, matches = self._rule(results, cells[0], cells[1])
        if self._plan.scoring in ("loser", "lower"):
            first, second = second, first
        return (first, second, matches) if times is None else (times * first, times * second, times)

    def _named(self, results: Sequence[str], first: str, second: str) -> Score:
        said = results[0]
        if self._codes:
            if score := self._codes.get(code_of(said)):
                return score
        elif said in (first, second):
            return WON if said == first else LOST
        elif folded(said) in (folded(first), folded(second)):
            return WON if folded(said) == folded(first) else LOST
        if is_draw(said):
            return DRAWN
        expected = map(quoted, self._plan.codes[:2] or (first, second))
        raise self._fault(self._columns[0], said, "neither {} nor {} nor a draw".format(*expected))

    def _compared(self, results: Sequence[str], *_: str) -> Score:
        if len(results) == 1 and is_draw(results[0]):
            return DRAWN
        first, second = [*self._numbers(results), 0][:2]  # a lone number is a margin
        return WON if first > second else LOST if first < second else DRAWN

    def _paid(self, results: Sequence[str], *_: str) -> Score:
        payoffs = [*map(self.number, self._columns, results), 0]
        return payoffs[0], payoffs[1], 1

    def _tallied(self, results: Sequence[str], games: Any) -> Score:
        """Matches left over count as wins if no column has those, else as losses, else as draws."""
        slots = [*self._plan.results, None, None][:3]
        if len(results) == 1 and DASHED.fullmatch(results[0]):
            counts = [*self._numbers(results), 0][:3]
            wins, losses, draws = counts
            if self._draws_are_second:
                losses, draws = draws, losses
        else:
            cells = iter(results)
            given = [slot and (slot, next(cells)) for slot in slots]
            if given[2] and is_blank(given[2][1]):
                given[2] = None
            wins, losses, draws = (one and self._count(*one) for one in given)
        known = sum(filter(None, (wins, losses, draws)))
        games = games if games is not None else 1 if None in (wins, losses) else known
        if known > games:
            limit = f"{self._plan.weights} is {games}" if self._plan.weights else "it is one match"
            raise Unreadable(f"has {known} in {self._columns[0]} and the like, but {limit}")
        rest = games - known
        share = rest if wins is None else 0 if losses is None else rest * HALF
        first = (wins or 0) + (draws or 0) * HALF + share
        return first, games - first, games

    def _numbers(self, results: Sequence[str]) -> list[mpq]:
        if len(results) == 1 and (match := DASHED.fullmatch(results[0])):
            return [self.number(self._columns[0], part) for part in match.groups() if part]
        return [*map(self.number, self._columns, results)]

    def _count(self, column: Column, cell: str) -> mpq:
        if (count := self.number(column, cell)) < 0:
            raise self._fault(column, cell, "below zero")
        return count

    def number(self, column: Column, cell: str) -> mpq:
        if self.has_points and _PLAIN.fullmatch(cell):
            return mpq(cell)
        if cell.lower() in FLAGS:
            return mpq(FLAGS[cell.lower()])
        try:
            return exact_value((self._notation.read(cell) or "?")[0], self._limits)
        except BadNumber:
            raise self._fault(column, cell, "not a number") from None

    @staticmethod
    def _fault(column: Column, cell: str, what: str) -> Unreadable:
        if not cell:
            return Unreadable(f"has nothing in {column}")
        return Unreadable(f"has {quoted(cell)} in {column}, which is {what}")
