"""From a log's sums for each pair to a table of payoffs, with the counts behind it."""

from collections.abc import Iterable
from operator import itemgetter
from typing import Any, NoReturn

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.arrays import missing_value
from solvers.bimatrix.counts import MOST_MATCHES
from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.labelled import folded
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers, concatenate, from_items
from solvers.formats.contents import Matrix
from solvers.formats.logs.numbers import is_win_rate
from solvers.formats.logs.plan import Plan
from solvers.formats.logs.tally import FIRST, LINES, MATCHES, SECOND
from solvers.formats.options import ReadOptions, choices_for
from solvers.formats.tables.matchups import even_score
from solvers.interrupt import check_cancelled

Sums = dict[tuple[str, str], list[Any]]
_POOL = choices_for("seats", pool="a pair's lines count for both orders")


class Table:
    """With seats pooled, each entrant has a row and a column. With seats kept, the first names of
    the records are the rows, and the second names the columns."""

    def __init__(self, sums: Sums, plan: Plan, options: ReadOptions, limits: Limits) -> None:
        self._plan, self._options, self._limits = plan, options, limits
        self.notes: list[str] = []
        self._sums = sums = self._with_one_spelling(sums)
        self._size = len(plan.results) if plan.scoring == "mean" else 1
        self._is_list = all(one[LINES] == 1 for one in sums.values())
        rows, columns = ([*dict.fromkeys(names)] for names in zip(*sums, strict=True))
        everyone = [*dict.fromkeys(name for pair in sums for name in pair)]
        self._is_pooled = (options.seats or self._usual_seats(rows, columns, everyone)) == "pool"
        is_square = self._is_pooled or set(rows) == set(columns)
        self._rows: list[str] = everyone if is_square else rows
        self._columns: list[str] = everyone if is_square else columns
        limits.check_shape(len(self._rows), len(self._columns))
        if self._is_pooled:
            self._sums = self._pooled()

    def matrices(self) -> list[Matrix]:
        met = {pair: sums for pair, sums in self._sums.items() if sums[MATCHES]}
        if not met:
            raise InvalidInput("no match in the log has a result")
        rows, columns = (
            {name: at for at, name in enumerate(names)} for names in (self._rows, self._columns)
        )
        cells = tuple(np.array([(rows[a], columns[b]) for a, b in met]).T)
        slots, counts = (np.full((len(rows), len(columns)), empty) for empty in (-1, 0))
        slots[cells] = np.arange(len(met))
        if max(sums[MATCHES] for sums in met.values()) > MOST_MATCHES:
            raise InvalidInput(f"a pair has more than {MOST_MATCHES} matches, the limit")
        counts[cells] = [max(round(sums[MATCHES]), 1) for sums in met.values()]
        is_counted = self._plan.scoring != "mean" or self._plan.weights or not self._is_list
        matrices = []
        for player in (FIRST, SECOND)[: self._size]:
            means = self._numbers(mpq(sums[player]) / sums[MATCHES] for sums in met.values())
            filler = self._filler(np.where(slots < 0, np.nan, means.floats[slots]))
            payoffs = concatenate([means, self._numbers([filler])]).rearranged(itemgetter(slots))
            matrices.append(Matrix(payoffs, self._rows, self._columns))
        return [matrices[0]._replace(counts=counts if is_counted else None), *matrices[1:]]

    def _numbers(self, values: Iterable[Any]) -> Numbers:
        return from_items([*values], lambda _: "a mean", self._limits)

    def _with_one_spelling(self, sums: Sums) -> Sums:
        """Names that differ only in case are one entrant, unless two such names ever meet."""
        first: dict[str, str] = {}
        names = dict.fromkeys(name for pair in sums for name in pair)
        usual = {name: first.setdefault(folded(name), name) for name in names}
        if len(first) == len(names) or any(a != b and usual[a] == usual[b] for a, b in sums):
            return sums
        name = next(name for name in names if usual[name] != name)
        self.notes.append(f"Names that differ only in case are one, as {quoted(name)} is.")
        return _added(((usual[a], usual[b]), one) for (a, b), one in sums.items())

    def _usual_seats(self, rows: list[str], columns: list[str], everyone: list[str]) -> str:
        plan, sums, count = self._plan, self._sums, len(everyone)
        if plan.results[0] in (plan.sides.first, plan.sides.second):
            return "pool"
        if plan.scoring == "mean":
            is_share = all(map(is_win_rate, filter(None, plan.results)))
            is_share = is_share and self._total() in (1, 100)
            if not is_share or len(rows) + len(columns) == count:
                return "keep"
        elif len(rows) + len(columns) == count and min(len(rows), len(columns)) > 1:
            is_crossed = len(sums) == len(rows) * len(columns) or len(sums) > 2 * count
            return "keep" if is_crossed else "pool"
        is_summed = plan.scoring == "mean" or (
            plan.scoring == "wins" and self._is_list and any(s[MATCHES] > 1 for s in sums.values())
        )
        has_both_orders = sum(a != b for a, b in sums) == count * (count - 1)
        if is_summed and has_both_orders and not self._orders_agree():
            self.notes.append("Each order of a pair has its own cell; seats=pool adds them up.")
            return "keep"
        return "pool"

    def _total(self) -> int | None:
        """What the entrants of a match share between them."""
        if self._plan.scoring != "mean":
            return 1
        means = [one[FIRST] / one[MATCHES] for one in self._sums.values() if one[MATCHES]] or [0]
        if self._size == 2:
            totals = {
                (s[FIRST] + s[SECOND]) / s[MATCHES] for s in self._sums.values() if s[MATCHES]
            }
            return int(min(totals)) if totals in ({0}, {1}, {100}) else None
        if min(means) >= 0 and max(means) > 100:
            return None
        return 0 if min(means) < 0 else 1 if max(means) <= 1 else 100

    def _both_sides(self) -> Sums:
        total = self._total()
        if self._size == 2 or self._plan.scoring != "mean":
            return self._sums
        if total is None:
            raise InvalidInput("seats=pool needs shares, percentages, margins or both payoffs")
        return {p: [s[FIRST], total * s[MATCHES] - s[FIRST], *s[2:]] for p, s in self._sums.items()}

    def _orders_agree(self) -> bool:
        """Whether each pair in both orders says the same, as if seen from each side."""
        sums = self._both_sides()
        return all(sums.get((b, a), _swapped(one)) == _swapped(one) for (a, b), one in sums.items())

    def _pooled(self) -> Sums:
        sums = self._both_sides()
        is_summed = self._is_list and (self._plan.weights or self._plan.scoring in ("wins", "mean"))
        is_summed = is_summed and any(one[MATCHES] > 1 for one in sums.values())
        is_two_sided = self._plan.sides.have_a_subject and all((b, a) in sums for a, b in sums)
        is_twice = (is_summed or is_two_sided) and self._orders_agree()
        swapped = [((b, a), _swapped(one)) for (a, b), one in sums.items()]
        if is_twice:
            if any(a != b and (b, a) in sums for a, b in sums):
                self.notes.append("What is listed from both sides was counted once.")
            return dict(swapped) | sums
        pooled = _added([*sums.items(), *swapped])
        return {(a, b): [mpq(x, 2) for x in s] if a == b else s for (a, b), s in pooled.items()}

    def _filler(self, means: np.ndarray) -> Any:
        gaps, is_square = np.isnan(means), self._rows is self._columns
        unmet = gaps & (np.eye(len(gaps)) == 0) if is_square else gaps
        if not gaps.any():
            return 0
        if (missing := self._options.missing) is not None:
            self.notes.append(
                f"{counted(gaps.sum(), 'empty cell')} took `missing`, {missing[:40]}."
            )
            return missing_value(missing, self._limits)
        total = self._total() if self._is_pooled or self._plan.scoring != "mean" else None
        even = None if total is None else f"{total / 2:g}"
        if even is None and is_square and self._size == 1 and not unmet.any():
            with np.errstate(all="ignore"):
                even = even_score(means)
        if even is None:
            self._refuse(*np.argwhere(unmet if unmet.any() else gaps)[0])
        if unmet.any():
            pairs = counted(unmet.sum() // (1 + self._is_pooled), "pair")
            self.notes.append(f"{pairs} never met; such a pair has the even score, {even}.")
        return even

    def _refuse(self, row: int, column: int) -> NoReturn:
        names = quoted(self._rows[row]), quoted(self._columns[column])
        may_pool = not self._is_pooled and not set(self._rows).isdisjoint(self._columns)
        message = "the payoff of {} against {} is empty; add it, or set missing=VALUE".format(
            *names
        )
        if may_pool:
            raise InvalidInput(f"{message}, or set seats=pool", _POOL)
        raise InvalidInput(message)


def _swapped(sums: list[Any]) -> list[Any]:
    return [sums[SECOND], sums[FIRST], sums[MATCHES], sums[LINES]]


def _added(parts: Iterable[tuple[tuple[str, str], list[Any]]]) -> Sums:
    sums: Sums = {}
    for pair, one in parts:
        check_cancelled()
        sums[pair] = [*map(sum, zip(sums[pair], one, strict=True))] if pair in sums else one
    return sums
