"""LaTeX's matrices, arrays and tabulars."""

import re
from collections.abc import Iterator

from solvers.core.errors import InvalidInput
from solvers.formats.tables.cells import Name
from solvers.formats.tables.grid import Grid, rows_of
from solvers.interrupt import check_cancelled

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+)\}"
_BEGIN = re.compile(
    r"\\begin\{(?:(?P<bare>[pbBvV]?(?:small)?matrix\*?)\}|(?P<game>game)\}\{\d++\}\{\d++\}"
    rf"|(?:tabular[x*]?|array|longtable)\}}(?:\[\w\])?(?:\s*+{_GROUP}){{1,2}}+)"
    r"(?P<names>(?:\[[^][]*+\])*+)"
)
_END = re.compile(r"\\end\{[\w*]++\}")
_ROW_END = re.compile(r"\\\\\*?(?:\[[^][]{0,20}+\])?|\\cr\b|\\tabularnewline")
_COMMENT = re.compile(r"(?<![\\\d])%.*")
_DECORATION = re.compile(
    r"\\(?:c(?:line|midrule)(?:\(\w*+\))?|hhline|[hv]?phantom|[hv]space|label|"
    rf"(?:cell|row|text)?color(?:\[\w++\])?|begin|end){_GROUP}(?:\[[\w!]*+\])?|\^\{{?(?:\*|\\star|\\ast)\}}?|\\[][]"
)
_SPAN = re.compile(rf"\s*+\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}{_GROUP}\s*+")
_ROW_SPAN = re.compile(
    rf"\\(?:multirow(?:\[\w\])?\{{[-\d]++\}}(?:\*|{_GROUP})|rotatebox(?:\[[^]]*+\])?\{{\d++\}})"
)
_FRACTION = re.compile(r"\\(?:[dts]|nice)?frac\s*+(?:\{([-\d]++)\}|(\d))\s*+(?:\{(\d++)\}|(\d))")
_CORNER = re.compile(rf"\\(?:diagbox|backslashbox){_GROUP}{_GROUP}")
_STYLE = re.compile(
    r"\\(?:text(?:bf|it|rm|sf|tt|sc)?|math(?:bf|rm|it|sf)|emph|bm|boldsymbol|underline|overline|"
    r"boxed|fbox|mbox|left|right|bf|it|rm|bfseries|hline|(?:top|mid|bottom)rule|centering|caption|"
    r"displaystyle|q?quad|small|num)(?![a-zA-Z])|(?<!\\)[{}$]"
)
_SIGNS = {r"\\[,;:! ]|~": " ", r"\\[lcvd]?dots": "...", r"\\pm": "±", r"\\backslash": "/"}


def is_latex(start: str) -> bool:
    return bool(_BEGIN.search(start)) or ("&" in start and bool(re.search(r"&.*\\\\", start)))


def latex_grid(text: str) -> Grid:
    text = _COMMENT.sub("", text)
    kinds = [found["bare"] for found in _BEGIN.finditer(text)]
    return Grid(list(rows_of(_lines(text))), "LaTeX", is_bare=bool(kinds) and all(kinds))


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    at, number = 0, 1
    if not _BEGIN.search(text):
        yield from _rows(text, 1)
        return
    while begin := _BEGIN.search(text, at):
        end = _END.search(text, begin.end())
        before, number = text[at : begin.start()], number + text.count("\n", at, begin.start())
        if end is None:
            raise InvalidInput(f"the LaTeX table that begins on line {number} has no \\end")
        yield number, []
        yield from _titles(before, number)
        yield from _rows(text[begin.end() : end.start()], number)
        at, number = end.end(), number + text.count("\n", begin.start(), end.end())
    if re.match(r"\s*+(\\right\S)?\s*+[\^']", text[at:]):
        raise InvalidInput(f"line {number} has a power or a transpose, and nothing is evaluated")
    yield number, []
    yield from _titles(text[at:], number)


def _titles(text: str, number: int) -> Iterator[tuple[int, list[str]]]:
    title = " ".join(_plain(text).split()).strip(" ,.([)]")
    if re.search(r"(=|^)\s*+(-|-?[\d./]++)$|^[\^']", title):
        raise InvalidInput(
            f"the matrix on line {number} is scaled or transposed; nothing is evaluated"
        )
    if title:
        yield number, [Name(title)]


def _rows(body: str, number: int) -> Iterator[tuple[int, list[str]]]:
    for line in _ROW_END.split(body):
        check_cancelled()
        cells: list[str] = []
        for cell in re.split(r"(?<!\\)&|\\>", _DECORATION.sub("", line.replace("\\hline", ""))):
            span = _SPAN.fullmatch(cell)
            cells += [_plain(span[3]), *[""] * (int(span[1]) - 1)] if span else [_plain(cell)]
        if any(cells):
            yield number + line[: len(line) - len(line.lstrip())].count("\n"), cells
        number += line.count("\n")


def _plain(cell: str) -> str:
    if "\\" in cell or "{" in cell or "$" in cell or "~" in cell:
        cell = _CORNER.sub(r"\1 / \2", _ROW_SPAN.sub("", _DECORATION.sub("", cell)))
        # A mixed number must not become one long numerator.
        cell = _FRACTION.sub(lambda f: f" {f[1] or f[2]}/{f[3] or f[4]}", cell)
        for sign, meaning in _SIGNS.items():
            cell = re.sub(sign, meaning, cell)
        cell = re.sub(r"\\([$%&_#])", r"\1", _STYLE.sub("", cell))
    return re.sub(r"(?<![\w)])([-+(]) ", r"\1", " ".join(cell.split()))
