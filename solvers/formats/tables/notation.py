"""The ways in which a table can write its numbers."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from solvers.core.literals import clean, is_number
from solvers.formats.tables.cells import CURRENCIES, VULGAR, Name, StoredNumber, undecorated
from solvers.formats.tables.doubt import GRAVE, MARGIN, NOTABLE, SLIGHT

Form = Literal["single", "pairs", "records"]
NumberTexts = tuple[str, ...]

_GROUPED = {
    "point": re.compile(r"[+-]?[1-9]\d{0,2}([,\s'’])\d{3}(\1\d{3})*+(\.\d+)?"),
    "comma": re.compile(r"[+-]?[1-9]\d{0,2}([.\s'’])\d{3}(\1\d{3})*+(,\d+)?"),
}
_CURRENCY = re.compile(rf"^(\(?[+-]?)\s?[{CURRENCIES}]\s?|\s?[{CURRENCIES}](?=\)?$)")
UNCERTAINTY = re.compile(
    r"\s?(±|\+/-)\s?[\d.,]++\s?%?(\s?\([\d,]++\))?$|(?<=[\d%*])\s?\([\d\s.,/%-]++\)$"
)
_COUNT = re.compile(
    r"[\d%*]\s?\((?:(\d{1,3}(?:,\d{3})++|\d++)|\d++/(\d++)|(\d++(?:-\d++){1,2}))\)$"
)
_AND_BRACKETS = re.compile(r"([^\s()%]++) ?\(([^\s()]++)\)")
ACCOUNTING_NEGATIVE = re.compile(r"\( ?([\d.][\d.,' ]*+%?) ?\)(%?)")  # an accountant's minus
_MIXED = re.compile(rf"([+-]?)(\d{{0,15}}?) ?(?:([{VULGAR}])|(?<!\d)(\d{{1,15}})⁄(\d{{1,15}}))")
_PAIR_SEPARATORS = {
    "point": (";", "|", "\\", ", ", ",", "/", ":", " "),
    "comma": (";", "|", "\\", ", ", "/", ":", " "),
}
# Nobody writes -0 or 05 as a payoff, nor 0 beside an integer of many digits with no space.
_SURELY_DECIMAL = re.compile(r"-0,\d+|[+-]?\d+,0\d+|[+-]?\d,\d{6,}")
_ONE_SIGN = re.compile(
    rf"[-+]?[{CURRENCIES}]\s?[-+]?[\d.]++,\d++|[-+]?[\d.]++,\d++\s?[%{CURRENCIES}]"
)
THREE_PAYOFFS = re.compile(r"[(\[][-\d.]++([,;] ?[-\d.]++){2,}+[)\]]|-?\d{1,2}(, ?-?\d{1,2}){2}")
_RECORD = re.compile(r"(\d{1,15}) ?[-:] ?(\d{1,15})(?: ?- ?(\d{1,15}))?(?: \([\d.]++%\))?")
_FRACTION = re.compile(r"[+-]?(\d{1,15})/(\d{1,15})")
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")
_LONGEST_CELL = 10_000


class Notation(NamedTuple):
    form: Form
    decimal: str

    def read(self, cell: str) -> NumberTexts | None:
        """The cell's numbers in plain form, or None if it is not in this notation."""
        return _read(cell, *self)

    def doubt(self, cells: Sequence[str], delimiter: str | None) -> float:
        """How doubtful this notation is for a sample of cells, some of which may not fit it."""
        pairs = [pair for cell in cells if (pair := self.read(cell))]
        plain = [undecorated(cell) for cell in cells]
        if self.form == "single" and pairs and all(cell[:1] == "(" for cell in plain):
            return GRAVE  # if every cell is in brackets, they hardly mean minus
        if self.form != "pairs" or not pairs:
            return 0
        if any(map(_AND_BRACKETS.fullmatch, plain)):  # or else a count, or a spread
            are_shares = all(re.fullmatch(r"0?[.,]\d+|[01](\.0*)?", a) for a, _ in pairs)
            are_shares = are_shares and any("." in a for a, _ in pairs)
            is_counted = any("(" in cell and cell != undecorated(cell) for cell in cells)
            return GRAVE if is_counted or are_shares else SLIGHT
        is_first_fixed = len({a for a, _ in pairs}) == 1 < len({b for _, b in pairs})
        if len(pairs) > 2 and is_first_fixed and all(map(COMMA.read, cells)):
            return MARGIN  # as in 0,25 and 0,75
        if are_fractions(cells):
            shares_of_one_sum = {float(a) + float(b) for a, b in pairs} in ({10}, {100})
            return SLIGHT if shares_of_one_sum else MARGIN
        bare = [cell for cell in cells if cell[:1] not in "([{<"]
        if delimiter == "comma" and any(";" in cell for cell in bare):
            return NOTABLE
        return SLIGHT if any(len(cell.split()) == 2 and "," not in cell for cell in bare) else 0


POINT, COMMA = Notation("single", "point"), Notation("single", "comma")
PAIRS = Notation("pairs", "point")
NOTATIONS = [POINT, COMMA, PAIRS, Notation("pairs", "comma"), Notation("records", "point")]


def are_fractions(cells: Sequence[str]) -> bool:
    return all(_FRACTION.fullmatch(cell) for cell in cells)


@lru_cache(2**14, typed=True)
def _read(cell: str, form: Form, decimal: str) -> NumberTexts | None:
    if isinstance(cell, Name) or len(cell) > _LONGEST_CELL:
        return None
    if isinstance(cell, StoredNumber):
        return (str(cell),) if form == "single" and is_number(cell) else None
    text = clean(undecorated(cell)).translate(_WIDE_DIGITS)
    if form == "records":
        record = _RECORD.fullmatch(text)
        return record and tuple(filter(None, record.groups()))
    if form == "single":
        if negative := ACCOUNTING_NEGATIVE.fullmatch(text):
            text = f"-{negative[1].strip()}{negative[2]}"
        number = plain_number(UNCERTAINTY.sub("", text), decimal)
        return (number,) if number else None
    is_one_number = _SURELY_DECIMAL.fullmatch(text) or _ONE_SIGN.fullmatch(text)
    return None if is_one_number else _pair(text.strip("*"), decimal)


def _pair(text: str, decimal: str) -> NumberTexts | None:
    if both := _AND_BRACKETS.fullmatch(text):
        text = f"{both[1]};{both[2]}"
    elif text[:1] + text[-1:] in ("()", "[]", "{}", "<>"):
        text = text[1:-1].strip()
    for separator in _PAIR_SEPARATORS[decimal]:
        parts = text.split(None if separator == " " else separator)
        if (
            len(parts) == 2
            and (a := plain_number(parts[0], decimal))
            and (b := plain_number(parts[1], decimal))
        ):
            return a, b
    return None


def plain_number(text: str, decimal: str) -> str | None:
    text, signs = _CURRENCY.subn(lambda m: m[1] or "", text.strip().strip("*_"), count=1)
    if signs and text[:1] + text[-1:] == "()":  # an accountant's minus
        text = "-" + text[1:-1]
    text, is_percent = text.removesuffix("%").rstrip(), text.endswith("%")
    if (mixed := _MIXED.fullmatch(text)) and not is_percent:
        top, bottom = unicodedata.normalize("NFKC", mixed[3] or f"{mixed[4]}⁄{mixed[5]}").split("⁄")
        return f"{mixed[1]}{int(mixed[2] or 0) * int(bottom) + int(top)}/{bottom}"
    if grouped := _GROUPED[decimal].fullmatch(text):
        text = text.replace(grouped[1], "")
    if decimal == "comma":
        text = "" if "." in text else text.replace(",", ".")
    if is_percent:
        text += "e-2"
    return text if is_number(text) else None


def count_in(cell: str) -> int | None:
    """The matches that a cell gives in brackets: (20), (12/20) or (12-8)."""
    if len(cell) >= 200 or not (found := _COUNT.search(undecorated(cell))):
        return None
    return sum(int(part) for part in found[found.lastindex or 0].replace(",", "").split("-"))


def approximately(cell: str, notation: Notation | None = None) -> float | None:
    """A cell's first number as a float, for weighing evidence."""

    for numbers in (one.read(cell) for one in ((notation,) if notation else (POINT, COMMA))):
        if numbers:
            top, _, bottom = numbers[0].partition("/")
            return float(top) / (float(bottom or 1) or 1)
    return None
