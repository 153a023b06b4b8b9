"""How a table writes its numbers. Every notation is tried on every cell; one must be left."""

import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from solvers.formats.options import ReadOptions
from solvers.formats.tables.grid import Row, Stored
from solvers.games.errors import InvalidInput, quoted
from solvers.games.interrupt import pulse
from solvers.games.limits import Limits
from solvers.games.literals import BadNumber, clean, exact_value, is_number
from solvers.games.number_array import Numbers, concatenate, from_texts

_GROUPED = {
    "point": re.compile(r"[+-]?[1-9]\d{0,2}([,\s'’])\d{3}(\1\d{3})*+(\.\d+)?"),
    "comma": re.compile(r"[+-]?[1-9]\d{0,2}([.\s'’])\d{3}(\1\d{3})*+(,\d+)?"),
}
_PAIR_SEPARATOR = {"point": re.compile("[,;]"), "comma": re.compile(r";|,\s")}
# Nobody writes -0 or 05 as a payoff, nor 0 beside an integer of many digits with no space.
_SURELY_DECIMAL = re.compile(r"-0,\d+|[+-]?\d+,0\d+|[+-]?\d,\d{6,}")
_NEEDS_A_NOTATION = re.compile(r"[,;(\[\s'’]")


class Notation(NamedTuple):
    pairs: bool
    decimal: str

    def read(self, cell: str) -> list[str] | None:
        """The cell's numbers in plain form, or None if it is not in this notation."""
        if not self.pairs:
            parts = [cell]
        elif _SURELY_DECIMAL.fullmatch(clean(cell)):
            return None
        else:
            inner = cell[1:-1] if cell[:1] + cell[-1:] in ("()", "[]") else cell
            parts = _PAIR_SEPARATOR[self.decimal].split(inner)
        numbers = [number for part in parts if (number := self._plain(part))]
        return numbers if len(numbers) == len(parts) == 1 + self.pairs else None

    def _plain(self, part: str) -> str | None:
        if isinstance(part, Stored):
            return part if is_number(part) else None
        text = clean(part)
        if grouped := _GROUPED[self.decimal].fullmatch(text):
            text = text.replace(grouped[1], "")
        if self.decimal == "comma":
            text = "" if "." in text else text.replace(",", ".")
        return text if is_number(text) else None


_NOTATIONS = [Notation(pairs, mark) for pairs in (False, True) for mark in ("point", "comma")]


def is_surely_pair(cell: str) -> bool:
    return {notation.pairs for notation in _NOTATIONS if notation.read(cell)} == {True}


def has_pairs(rows: Sequence[Row]) -> bool:
    """A sample of the cells is enough to tell the layout; every cell is checked later."""
    return any(is_surely_pair(cell) for row in rows[:20] for cell in row.cells[-20:])


def read_payoffs(rows: Sequence[Row], options: ReadOptions, limits: Limits) -> list[Numbers]:
    """One matrix, or two if the cells hold pairs."""
    width = len(rows[0].cells)
    limits.check_shape(1, width)
    limits.check_entries(len(rows) * width)
    notation = _choose(rows, options, limits)
    size = 1 + bool(notation and notation.pairs)
    parts = []
    for row in rows:
        pulse()
        texts = [n for c in row.cells for n in notation.read(c) or ()] if notation else row.cells
        parts.append(from_texts(texts, lambda i, row=row: row.place(i // size), limits))  # type: ignore[misc]
    stack = concatenate(parts).rearranged(lambda a: a.reshape(-1, width, size).transpose(2, 0, 1))
    return stack.unstacked()


def _choose(rows: Sequence[Row], options: ReadOptions, limits: Limits) -> Notation | None:
    """None means plain numbers with decimal points, which are read in bulk."""
    expects_commas = options.decimal == "comma" or options.delimiter == "semicolon"
    plain = not any(_NEEDS_A_NOTATION.search("".join(row.cells)) for row in rows)
    if plain and not expects_commas and options.layout != "pairs":
        return None
    alive = [
        notation
        for notation in _NOTATIONS
        if options.decimal in (None, notation.decimal)
        and (not options.layout or notation.pairs == (options.layout == "pairs"))
    ]
    disputed: dict[tuple[Notation, Notation], tuple[Row, int]] = {}
    for row in rows:
        pulse()
        for index, cell in enumerate(row.cells):
            readings = {n: numbers for n in alive if (numbers := n.read(cell))}
            if not readings:
                _refuse(row, index, limits)
            alive = list(readings)
            for i, one in enumerate(alive):
                for other in alive[i + 1 :]:
                    if readings[one] != readings[other]:
                        disputed.setdefault((one, other), (row, index))
    for (one, other), (row, index) in disputed.items():
        if one in alive and other in alive:
            cell = row.cells[index]
            choices = ", or ".join(_advice(notation, cell) for notation in alive)
            raise InvalidInput(
                f"{row.place(index)} is {quoted(cell)}, which is ambiguous; set {choices}"
            )
    return alive[0]


def _advice(notation: Notation, cell: str) -> str:
    numbers = " and ".join(number[:20] for number in notation.read(cell) or ())
    if notation.pairs:
        return f"layout=pairs if it is the two payoffs {numbers}"
    return f"decimal={notation.decimal} if it is {numbers}"


def _refuse(row: Row, index: int, limits: Limits) -> NoReturn:
    cell = row.cells[index]
    try:
        if not any(notation.read(cell) for notation in _NOTATIONS):
            exact_value(cell, limits)
    except BadNumber as problem:
        raise InvalidInput(f"{row.place(index)} {problem}") from None
    raise InvalidInput(
        f"{row.place(index)} is {quoted(cell)}, which does not fit the cells before it or the "
        "options: every cell needs the same decimal mark, and one payoff or else a pair"
    )
