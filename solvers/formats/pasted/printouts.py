"""What R, MATLAB and pandas print: their numbering, their wrapped lines and their scale factors."""

import re
from decimal import Decimal
from typing import NamedTuple

from solvers.core.errors import InvalidInput
from solvers.interrupt import check_cancelled

_R_HEADING = re.compile(r"^[ \t]*+(\[, ?(\d++)\])(?:[ \t]++\[, ?\d++\])*+[ \t]*+$", re.MULTILINE)
_R_ROW = re.compile(r"^([ \t]*+\[\d++,\])(?=[ \t])", re.MULTILINE)
_R_ITEM = re.compile(r"^(?:\[\[|, , )(\d)\]?\]?[ \t]*+$", re.MULTILINE)
_MATLAB_NAME = re.compile(r"^[ \t]*+\w++ =[ \t]*+$", re.MULTILINE)
_MATLAB_COLUMNS = re.compile(r"[ \t]*+Columns? (\d++)(?: (?:through|and) \d++)?:?[ \t]*+")
_MATLAB_SCALE = re.compile(r"[ \t]*+1\.0++e([+-]\d{1,3}) \*[ \t]*+")
_PANDAS_SIZE = re.compile(r"^\[\d++ rows x \d++ columns\][ \t]*+$", re.MULTILINE)
_CUT_SHORT = re.compile(r"reached (getOption|'max')|# (…|\.\.\.|ℹ).* more (rows|variables)")
_NUMBER = re.compile(r"-?\d++\.?\d*+")
_WRAPS_FROM = 60  # characters; a console is rarely narrower
_START = 2**14


class Printout(NamedTuple):
    text: str  # with the same line numbers
    source: str = ""
    is_bare: bool = False
    notes: tuple[str, ...] = ()


def tidied(text: str) -> Printout:
    start = text[:_START]
    if _CUT_SHORT.search(text[-500:]):
        raise InvalidInput("the last line says that the printout is cut short; print all of it")
    if _R_HEADING.search(start) or _R_ROW.search(start):
        text = _R_ITEM.sub(r"matrix \1", _unwrapped(text))
        text = _R_ROW.sub(lambda label: " " * len(label[1]), _R_HEADING.sub("", text))
        return Printout(text, "a matrix printed by R", is_bare=True)
    if _MATLAB_NAME.search(start) and "[" not in start:
        return _from_matlab(text)
    if "  " in start and "," not in start and "\t" not in start and "\n " in "\n" + start:
        return Printout(_unwrapped(_PANDAS_SIZE.sub("", text)))
    return Printout(text)


def _unwrapped(text: str) -> str:
    """Columns that did not fit are printed below the others, with the row labels again."""
    lines = text.split("\n")
    first = at = 0
    while at < len(lines):
        check_cancelled()
        count = _rows_under(lines, at)
        if count and at > first and _continues(lines, first, at, count):
            width = max(map(_label_width, lines[at + 1 : at + 1 + count]))
            for offset in range(count + 1):
                own, more = lines[first + offset].rstrip(" \\"), lines[at + offset]
                lines[first + offset] = own + "  " + more[width:]
                lines[at + offset] = ""
        elif count:
            first = at
        at += count + 1
    return "\n".join(lines)


def _rows_under(lines: list[str], at: int) -> int:
    """How many labelled rows follow, if this line is an indented heading."""
    indent = len(lines[at]) - len(lines[at].lstrip())
    count = 0
    for line in map(lines.__getitem__, range(at + 1, len(lines))) if lines[at].strip() else ():
        if not line[: max(indent - 1, 0)].strip():
            break
        count += 1
    return count


def _label_width(line: str) -> int:
    label = re.match(r"\s*+\S++(?: [^\W\d]\S*+)*+", line)
    return label.end() if label else 0


def _continues(lines: list[str], first: int, at: int, count: int) -> bool:
    heading, more = lines[first], lines[at]
    between = lines[first + count + 1 : at]
    if at - first <= count or any(map(str.strip, between)):
        return False
    labels = [
        [line[: _label_width(line)] for line in lines[i + 1 : i + 1 + count]] for i in (first, at)
    ]
    is_marked = heading.rstrip().endswith("\\") or "[," in heading or len(heading) >= _WRAPS_FROM
    return is_marked and labels[0] == labels[1] and more.split()[0] not in heading.split()


def _from_matlab(text: str) -> Printout:
    lines, notes = text.split("\n"), []
    rows: list[int] = []  # the lines of the matrix's first columns
    again, exponent = None, 0
    for at, line in enumerate(lines):
        check_cancelled()
        if _MATLAB_NAME.match(line):
            rows, again, exponent = [], None, 0
        elif scale := _MATLAB_SCALE.fullmatch(line):
            lines[at], exponent = "", int(scale[1])
            notes.append(f"The printed factor 1e{exponent} was multiplied in.")
        elif columns := _MATLAB_COLUMNS.fullmatch(line):
            lines[at], again = "", None if columns[1] == "1" else iter(rows)
        elif line.strip():
            if exponent:
                line = _scaled(line, exponent)
            if again and (row := next(again, None)) is not None:
                lines[row], line = f"{lines[row]}  {line}", ""
            else:
                rows.append(at)
            lines[at] = line
    is_display = bool(notes or re.search(r"=\s*?\n\s*?\n  ", text[:_START]))
    return Printout("\n".join(lines), "a printed matrix" if is_display else "", True, tuple(notes))


def _scaled(line: str, exponent: int) -> str:
    return _NUMBER.sub(lambda number: f"{Decimal(number[0]).scaleb(exponent):f}", line)
