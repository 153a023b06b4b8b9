"""CSV, TSV, Markdown and other delimited text, as a grid for each plausible delimiter."""

import contextlib
import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.formats.options import ReadOptions
from solvers.formats.tables.cells import INVISIBLE, Name, is_text, is_value
from solvers.formats.tables.delimiters import DELIMITERS, SPACED, sniff, source_of
from solvers.formats.tables.doubt import MARGIN
from solvers.formats.tables.grid import Grid, Row, rows_of
from solvers.formats.tables.notation import NOTATIONS, THREE_PAYOFFS
from solvers.formats.tables.spaced import spaced_lines

_EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\w\n]*+(?=\n)')
_BARE_PAIR = re.compile(r'("[^"]*+")|(\([^()"\n\t]*+\)|\[[^][\n\t"]*+\])')
_COMMENT = re.compile(r"^[ \t]*+(?:#[ #]|#$|//|% ).*+", re.MULTILINE)  # "#1" may be a label
_RULE = re.compile(r"^(?=.*(?:[-=─═]{3}|-\|))[-=+:| \t─-╿]++$", re.MULTILINE)
_MARKDOWN_RULE = re.compile(r"-[: ]*+\|[: ]*+-")
_EMPHASIS = re.compile(
    r"(?<![\w*])(\*\*|__|\*|_|`)([^|\n]{1,200}?)\1(?![\w*])|</?(?:b|i|u|em|strong)>"
)
_SAMPLE, _SAMPLE_ROWS, _SAMPLE_CELLS = 2**17, 40, 30
_FOR_LOSING_ALL = 8  # the doubt of a delimiter that leaves no payoff whole
_ASIDE = "\x01"  # stands in for a comment or a rule while the cells are split


def delimited_grids(text: str, limits: Limits, options: ReadOptions) -> list[Grid]:
    limits.check_entries(max(map(text.count, "\t;|\n")))
    limits.check_entries(max(map(text.count, ", ")) // 2)
    name: str | None = options.delimiter
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        name = name or next((key for key, mark in DELIMITERS.items() if mark == hint[1]), None)
    text = text if text.isascii() else re.sub("[│║┃]", "|", text)
    grids: list[Grid] = []
    for key, doubt in [(name, 0.0)] if name else _plausible(text[:_SAMPLE], len(text) > _SAMPLE):
        rows = list(_rows(text, key))
        if key == "aligned" and not name:
            if any([row.cells for row in rows] == [row.cells for row in g.rows] for g in grids):
                continue
            if _labels_end_in_payoffs(rows):
                doubt += MARGIN
        grids.append(Grid(rows, source_of(key), {"delimiter": key}, doubt, key in SPACED))
    return grids


def _plausible(sample: str, is_large: bool) -> list[tuple[str, float]]:
    """Each delimiter worth trying, with its doubt."""
    if "|" in sample and _MARKDOWN_RULE.search(sample) and not _score(sample, "bar"):
        return [("bar", 0)]
    if fits := sniff(sample, DELIMITERS, partial(_score, sample), 0.9 if is_large else 0.3):
        return [(name, _FOR_LOSING_ALL * (1 - fit)) for name, fit in fits.items()]
    return [(next((name for name, mark in DELIMITERS.items() if mark in sample), "comma"), 0)]


def _score(sample: str, name: str) -> int:
    """The numbers that this delimiter leaves in well-formed cells."""
    count = 0
    with contextlib.suppress(InvalidInput):
        for _, row in zip(range(_SAMPLE_ROWS), _rows(sample, name), strict=False):
            cells = row.cells[:_SAMPLE_CELLS]
            if row.span > 1 and not (name in SPACED and is_text(cells[-1])):
                whole = filter(_is_whole, cells)
                count += sum(min(len(re.findall(r"\d+", cell)), 4) for cell in whole)
    return count


def _is_whole(cell: str) -> bool:
    is_bracketed_triple = cell[:1] in "([" and THREE_PAYOFFS.fullmatch(cell)
    return bool(is_bracketed_triple) or ("\t" not in cell and any(n.read(cell) for n in NOTATIONS))


def _labels_end_in_payoffs(rows: list[Row]) -> bool:
    """As in "ant 10" and "bee 20", but not in "Agent 1" and "Agent 2"."""
    labels = [row.cells[0].rpartition(" ") for row in rows if row.has_values]
    stems = [stem for stem, _, last in labels if stem and is_value(last)]
    return len(set(stems)) == len(labels)


def _rows(text: str, name: str) -> Iterator[Row]:
    asides: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        asides.append(match[0])
        return f"{_ASIDE}{len(asides) - 1}"

    if "#" in text or "//" in text or "% " in text or "---" in text or "|" in text or "==" in text:
        text = _RULE.sub(set_aside, _COMMENT.sub(set_aside, text.replace(_ASIDE, "")))
    lines = spaced_lines(text, name == "aligned") if name in SPACED else _split(text, name)
    above: Row | None = None
    blanks = 0
    for row in rows_of(lines):
        row = row._replace(blanks_above=row.blanks_above + blanks) if blanks else row
        blanks = 0
        if asides and row.cells[0].startswith(_ASIDE):
            aside = asides[int(row.cells[0][1:].split()[0])]
            if not (title := "" if _RULE.match(aside) else aside.strip("#/% \t,;")):
                above, blanks = (
                    above and above._replace(is_underlined=not row.blanks_above),
                    row.blanks_above,
                )
                continue
            row = row._replace(cells=[Name(title)], span=1)
        if above:
            yield above
        above = row
    if above:
        yield above


def _split(text: str, name: str) -> Iterator[tuple[int, list[str]]]:
    if name == "bar":
        text = _EMPHASIS.sub(r"\2", text) if re.search("[*_`<]", text) else text
        has_borders = re.search(r"(?m)^[ \t]*+\|.*\|[ \t]*+$", text[:_SAMPLE])
        if has_borders and not re.search(r"(?m)^[ \t]*+[^|\s].*\|", text[:_SAMPLE]):
            text = re.sub(r"(?m)^[ \t]*+\||\|[ \t]*+$", "", text)
    elif name != "tab" and ("(" in text or "[" in text):
        text = _BARE_PAIR.sub(_quote_pair, text)
    is_tidy = text.isascii() and not any(c in text for c in ' \t"\x1a' if c != DELIMITERS[name])
    has_brackets = name == "comma" and "(" in text
    reader = csv.reader(io.StringIO(text), delimiter=DELIMITERS[name], skipinitialspace=True)
    try:
        for cells in reader:
            cells = _with_brackets_closed(cells) if has_brackets else cells
            yield reader.line_num, cells if is_tidy else [cell.strip(INVISIBLE) for cell in cells]
    except csv.Error as error:
        raise InvalidInput(f"line {reader.line_num} cannot be read as a table: {error}") from None


def _with_brackets_closed(cells: list[str]) -> list[str]:
    """The comma in a caption such as "Payoffs (row, column)" parts no cells."""
    joined = cells[:1]
    for cell in cells[1:]:
        if joined[-1].rfind("(") > joined[-1].rfind(")") and ")" in cell and is_text(cell):
            joined[-1] += f", {cell}"
        else:
            joined.append(cell)
    return joined


def _quote_pair(match: re.Match[str]) -> str:
    opens_cell = match.string[max(match.start() - 20, 0) : match.start()].rstrip(" ")[-1:] in ",;\n"
    return f'"{match[2]}"' if match[2] and opens_cell and is_value(match[2]) else match[0]
