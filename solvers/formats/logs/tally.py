"""Every record of a log, added up for each pair. Records that are alike are scored once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Any

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.formats.logs.columns import is_nameless
from solvers.formats.logs.plan import Plan
from solvers.formats.logs.records import MOST_HELD, Records, text_of
from solvers.formats.logs.scoring import DRAWN, Score, Scorer, Unreadable, plain_sum
from solvers.formats.options import ReadOptions, choices_for
from solvers.interrupt import check_cancelled

Key = tuple[Any, ...]
FIRST, SECOND, MATCHES, LINES = range(4)
_MOST_REPEATED = 8
_TOTAL = re.compile(r"(?i)((grand|sub) ?)?totals?:?|gesamt|summe")
_SUMMARY = re.compile(r"(?i)sum|overall|average|avg|mean|all")


class Tally:
    """`sums` has each side's points, the matches and the lines, for each pair as written."""

    def __init__(
        self, records: Records, plan: Plan, scorer: Scorer, options: ReadOptions, limits: Limits
    ) -> None:
        self.sums: dict[tuple[str, str], list[Any]] = {}
        self.set_aside: Counter[str] = Counter()  # lines, by what became of them
        self._records, self._plan, self._scorer, self._options = records, plan, scorer, options
        self._columns = [column.at for column in plan.columns]
        self._heading = [column.name for column in plan.columns]
        self._may_total = plan.scoring in ("wins", "mean") and options.summaries != "keep"
        for alike in self._alike():
            are_scores = plan.scoring == "mean" and len(self._columns) == 3 and scorer.has_points
            for key, times in self._beyond_plain_scores(alike) if are_scores else alike.items():
                check_cancelled()
                self._add(key, times)
            limits.check_entries(len(self.sums))

    def _alike(self) -> Iterator[Counter[Key]]:
        alike: Counter[Key] = Counter()
        for chunk in (self._records.counted or self._records.picked)(self._columns):
            check_cancelled()
            try:
                alike.update(chunk)
            except TypeError:
                raise InvalidInput(
                    "a record has a list or an object where others have text"
                ) from None
            if len(alike) > MOST_HELD:
                yield alike
                alike = Counter()
        yield alike

    def _beyond_plain_scores(self, alike: Counter[Key]) -> Iterator[tuple[Key, int]]:
        """Scores seldom repeat, so after a pair's first they are added in bulk. This yields the
        records that are left."""
        by_pair: defaultdict[Key, list[Any]] = defaultdict(list)
        for key, times in alike.items():
            by_pair[key[:2]] += key[2:] * times if times < _MOST_REPEATED else ()
        yield from (item for item in alike.items() if item[1] >= _MOST_REPEATED)
        for pair, cells in by_pair.items():
            yield from (((*pair, cell), 1) for cell in cells[:1])
            sums = self.sums.get((text_of(pair[0]), text_of(pair[1])))
            if sums and (total := plain_sum(cells[1:])) is not None:
                sums[FIRST] += total
                sums[MATCHES] += len(cells) - 1
                sums[LINES] += len(cells) - 1
            else:
                yield from (((*pair, cell), 1) for cell in cells[1:])

    def _add(self, key: Key, times: int) -> None:
        cells = [*map(text_of, key)]
        pair = cells[0], cells[1]
        if cells == self._heading or (pair not in self.sums and self._is_no_match(cells, times)):
            return
        try:
            if pair not in self.sums:
                self._check_names(pair)
            score = self._scorer(cells)
        except Unreadable as fault:
            score = self._instead(key, fault, times)
        else:
            self.set_aside["had no result, and were left out"] += times if score is None else 0
        if score:
            sums = self.sums.setdefault(pair, [0, 0, 0, 0])
            for at, part in enumerate((*score, 1)):
                sums[at] += times * part

    def _is_no_match(self, cells: list[str], times: int) -> bool:
        names, summaries = cells[:2], self._options.summaries
        is_total = any(map(_TOTAL.fullmatch, names))
        might_be = next(filter(_SUMMARY.fullmatch, names), None)
        if might_be and all(names) and self._may_total and not summaries:
            name = quoted(might_be)
            raise InvalidInput(
                f"{name} may be an entrant or a summary; set summaries=keep or drop",
                choices_for("summaries", drop=f"{name} is a summary", keep=f"{name} is an entrant"),
            )
        is_summary = (is_total or might_be) and (self._may_total or not all(names))
        if is_summary or (self._may_total and any(cells) and not any(names)):
            self.set_aside["held totals, and were left out"] += times
            return True
        return not any(cells)

    def _check_names(self, pair: tuple[str, str]) -> None:
        for name, column in zip(pair, self._plan.columns, strict=False):
            if is_nameless(name):
                raise Unreadable(f"has no name in {column}")

    def _instead(self, key: Key, fault: Unreadable, times: int) -> Score | None:
        has_names = not any(is_nameless(text_of(name)) for name in key[:2])
        could_draw = self._plan.scoring in ("winner", "loser") and not self._plan.weights
        if self._options.undecided == "draw" and could_draw and has_names:
            self.set_aside["named no winner, and counted as draws"] += times
            return DRAWN
        if self._options.undecided == "skip" or (self._options.undecided and not has_names):
            self.set_aside["could not be read, and were left out"] += times
            return None
        choices = choices_for("undecided", skip="such lines are left out")
        if could_draw and has_names:
            choices += choices_for("undecided", draw="they are draws")
        advice = " or ".join(f"undecided={choice['options']['undecided']}" for choice in choices)
        raise InvalidInput(f"{self._place(key)} {fault}; mend it, or set {advice}", choices)

    def _place(self, key: Key) -> str:
        """Keys are compared as text, since NaN equals nothing."""
        keys = map(repr, chain.from_iterable(self._records.picked(self._columns)))
        return self._records.place(next(at for at, one in enumerate(keys) if one == repr(key)))
