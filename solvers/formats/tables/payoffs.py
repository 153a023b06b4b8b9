"""Every cell of a frame as exact numbers, with its gaps filled."""

import contextlib
import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from solvers.bimatrix.arrays import missing_value
from solvers.bimatrix.counts import MOST_MATCHES
from solvers.core.errors import Choice, InvalidInput, counted, quoted
from solvers.core.limits import Limits
from solvers.core.literals import BadNumber, exact_value
from solvers.core.number_array import Numbers, concatenate, from_texts
from solvers.formats.options import choices_for
from solvers.formats.tables.cells import CURRENCIES, MARK, StoredNumber, is_gap, undecorated
from solvers.formats.tables.frame import ROWS, Frame
from solvers.formats.tables.matchups import even_score
from solvers.formats.tables.notation import (
    ACCOUNTING_NEGATIVE,
    COMMA,
    NOTATIONS,
    POINT,
    THREE_PAYOFFS,
    UNCERTAINTY,
    Notation,
    count_in,
)
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints

Cell = tuple[int, int]
_PLAIN = b"0123456789.-+eE"
_CURRENCY = re.compile(f"[{CURRENCIES}]")


class PayoffReader:
    """`read` gives one matrix, or two if the cells hold pairs, and leaves `notes` and `counts`."""

    def __init__(
        self, frame: Frame, notation: Notation, missing: str | None, limits: Limits
    ) -> None:
        self._frame, self._notation, self._missing, self._limits = frame, notation, missing, limits
        self._size = 2 if notation.form == "pairs" else 1
        self._gaps: list[Cell] = []
        self._units: dict[str, Cell] = {}  # the first cell with each: "%", a currency, or ""
        self._asides: dict[str, Cell] = {}  # the first cell with a "spread", "mark" or "minus"
        self._counts: dict[Cell, int] = {}
        self._draws_at = 2
        self.counts: Ints | None = None
        self.notes: list[str] = []

    def read(self) -> list[Numbers]:
        self._limits.check_shape(*self._frame.shape)
        if self._notation.form == "records":
            self._place_draws()
        rows = [self._row(at, "0") for at in range(self._frame.shape[0])]
        self._check_units()
        self._keep_counts()
        self._note_asides(rows)
        if self._gaps:
            filler, gaps = self._filler(rows), self._gaps.copy()
            for at in {row for row, _ in gaps}:
                rows[at] = self._row(at, filler)
        shape = (*self._frame.shape, self._size)
        return (
            concatenate(rows).rearranged(lambda a: a.reshape(shape).transpose(2, 0, 1)).unstacked()
        )

    def _place(self, row: int, column: int) -> str:
        frame = self._frame
        if frame.rows[row].unit:
            return frame.rows[row].place(frame.columns[column])
        rows, columns = (labels or [] for labels in frame.labels)
        return f"the payoff of {quoted(rows[row])} against {quoted(columns[column])}"

    def _row(self, at: int, filler: str) -> Numbers:
        check_cancelled()
        frame, columns = self._frame, self._frame.columns
        cells = (
            frame.rows[at].cells[columns.start : columns.stop] if isinstance(columns, range) else []
        )
        if len(cells) != len(columns):
            cells = frame.line(ROWS, at)

        def place(index: int) -> str:
            return self._place(at, index // self._size)

        if (
            self._notation == POINT
            and not {"", "-"} & {*cells}
            and not "".join(cells).encode().translate(None, _PLAIN)
        ):
            with contextlib.suppress(InvalidInput):
                numbers = from_texts(cells, place, self._limits)
                if "" not in self._units:
                    for column, cell in enumerate(cells):
                        self._note_unit(cell, (at, column))
                return numbers
        texts = [
            text for j, cell in enumerate(cells) for text in self._texts(cell, (at, j), filler)
        ]
        return from_texts(texts, place, self._limits)

    def _texts(self, cell: str, where: Cell, filler: str) -> Sequence[str]:
        if is_gap(cell):
            self._gaps.append(where)
            return [filler] * self._size
        numbers = self._notation.read(cell) or self._refuse(cell, where)
        plain = cell if isinstance(cell, StoredNumber) else undecorated(cell)
        self._note_unit(plain, where)
        if self._notation.form == "records":
            self._counts[where] = sum(map(int, numbers))
            return [self._share(numbers)]
        if plain != cell and MARK.search(cell):
            self._asides.setdefault("mark", where)
        if self._size == 1 and ("±" in plain or "/-" in plain or ")" in plain):
            if ACCOUNTING_NEGATIVE.fullmatch(plain):
                self._asides.setdefault("minus", where)
            elif UNCERTAINTY.search(plain):
                self._asides.setdefault("spread", where)
            if (count := count_in(cell)) is not None:
                self._counts[where] = count
        return numbers

    def _note_unit(self, cell: str, where: Cell) -> None:
        if "%" in cell:
            self._units.setdefault("%", where)
        elif sign := _CURRENCY.search(cell):
            self._units.setdefault(sign[0], where)
        elif (
            "" not in self._units
            and not isinstance(cell, StoredNumber)
            and re.search("[1-9]", cell)
        ):
            self._units[""] = where

    def _keep_counts(self) -> None:
        """Counts are kept only if every cell has one, apart from gaps and the diagonal."""
        if not self._counts or max(self._counts.values()) > MOST_MATCHES:
            return
        counts = np.full(self._frame.shape, -1)
        for cell in (*self._gaps, *enumerate(self._frame.diagonal() or ())):
            counts[cell] = 0
        counts[tuple(zip(*self._counts, strict=True))] = [*self._counts.values()]
        if counts.min() >= 0:
            self.counts = counts
            if self._asides.pop("spread", None):
                self.notes.append("What stands in brackets was taken as the number of matches.")

    def _note_asides(self, rows: list[Numbers]) -> None:
        if "spread" in self._asides:
            self.notes.append("What follows ± or stands in brackets after a payoff was left out.")
        if where := self._asides.get("mark"):
            self.notes.append(f"Marks were left out, as in {quoted(self._frame.cell(*where))}.")
        if where := self._asides.get("minus"):
            plain = (cell for *_, cell in self._frame.sample() if "(" not in cell)
            if self._notation.decimal == "comma" and not any("," in cell for cell in plain):
                self._refuse(self._frame.cell(*where), where)  # it is more likely a pair
            for at, row in enumerate(rows):
                for column in np.flatnonzero(row.floats < 0).tolist():
                    if "(" not in self._frame.cell(at, column):
                        raise InvalidInput(
                            f"{self._place(*where)} is {quoted(self._frame.cell(*where))}, but "
                            f"{self._place(at, column)} has a minus sign; "
                            "what the brackets mean is unclear"
                        )
            self.notes.append("A number in brackets was read as negative.")

    def _check_units(self) -> None:
        units = self._units
        signs = [unit for unit in units if unit or "%" in units]
        if len(signs) > 1:
            one, other = (units[sign] for sign in signs[:2])
            raise InvalidInput(
                f"{self._place(*other)} is {quoted(self._frame.cell(*other))}, but "
                f"{self._place(*one)} is {quoted(self._frame.cell(*one))}; all need the same unit"
            )
        if "%" in units:
            self.notes.append("A percentage was read as hundredths: 50% is 0.5.")

    def _place_draws(self) -> None:
        """The opposite cell shows whether three numbers are W-L-D or W-D-L."""
        diagonal, fitting = self._frame.diagonal(), {1, 2}
        self.notes.append("Each record was read as the share won, a draw counting half.")
        for row, column, cell in self._frame.sample():
            if len(record := self._notation.read(cell) or ()) == 3:
                opposite = diagonal and self._frame.cell(diagonal.index(column), diagonal[row])
                other = self._notation.read(opposite or "")
                if other and opposite != cell:
                    fitting &= {1} if other == record[::-1] else {2}
                    self._draws_at = min(fitting, default=2)
                elif not diagonal:
                    self.notes[-1] = (
                        "Each record was read as wins, losses and draws: the share won."
                    )

    def _share(self, record: Sequence[str]) -> str:
        counts = [*map(int, record)]
        draws = counts[self._draws_at] if len(counts) == 3 else 0
        return f"{2 * counts[0] + draws}/{2 * sum(counts)}"

    def _filler(self, rows: list[Numbers]) -> str:
        count = counted(len(self._gaps), "blank, dashed or NaN cell")
        if self._missing is not None:
            self.notes.append(f"{count} took the value of `missing`, {self._missing[:40]}.")
            return self._given_filler(self._missing)
        diagonal, even = self._frame.diagonal(), None
        if diagonal and self._size == 1:
            matrix = np.array([row.floats for row in rows])
            matrix[tuple(zip(*self._gaps, strict=True))] = np.nan
            with np.errstate(all="ignore"):
                even = (
                    "0.5" if self._notation.form == "records" else even_score(matrix[:, diagonal])
                )
        unplayed = [gap for gap in self._gaps if not diagonal or diagonal[gap[0]] != gap[1]]
        if even is None or diagonal is None or unplayed:
            self._refuse_gaps(unplayed if even else self._gaps, even, diagonal)
        self.notes.append(f"{count} on the diagonal took the even score, {even}.")
        return even

    def _given_filler(self, missing: str) -> str:
        text = (POINT.read(missing) or COMMA.read(missing) or (missing,))[0]
        value = missing_value(text, self._limits)
        are_shares = "%" in self._units or self._notation.form == "records"
        if are_shares and isinstance(value, float) and abs(value) > 1 and "%" not in missing:
            raise InvalidInput(
                f"`missing` is {missing}, but the table holds shares; write {missing}%"
            )
        return text

    def _refuse_gaps(
        self, gaps: list[Cell], even: str | None, diagonal: list[int] | None
    ) -> NoReturn:
        cell, choices = self._frame.cell(*gaps[0]), list[Choice]()
        if even and diagonal:
            opposites = {column: at for at, column in enumerate(diagonal)}
            if {(opposites[column], diagonal[row]) for row, column in gaps} == set(gaps):
                choices = choices_for("missing", **{even: f"unplayed pairs are even, {even}"})
        state = "NaN" if cell.lower() == "nan" else quoted(cell) if cell else "empty"
        advice = (
            f"missing={even} makes unplayed pairs even"
            if choices
            else "fill it, or set missing=VALUE"
        )
        raise MissingPayoff(f"{self._place(*gaps[0])} is {state}; {advice}", choices)

    def _refuse(self, cell: str, where: Cell) -> NoReturn:
        place = self._place(*where)
        if any(notation.read(cell) for notation in NOTATIONS):
            raise InvalidInput(
                f"{place} is {quoted(cell)}, which does not fit the other cells or the options: "
                "every cell needs the same decimal mark, and one payoff or else a pair"
            )
        if THREE_PAYOFFS.fullmatch(cell):
            raise InvalidInput(
                f"{place} is {quoted(cell)}; a matrix holds only two players, so give more a "
                "line for each outcome"
            )
        try:
            exact_value(cell, self._limits)
        except BadNumber as problem:
            raise InvalidInput(f"{place} {problem}") from None
        raise InvalidInput(f"{place} is {quoted(cell)}, a label and not a number")


class MissingPayoff(InvalidInput):
    """A gap has no value."""
