"""Matrices written or printed in Python, NumPy, R, MATLAB and the like."""

import re
from collections.abc import Iterator
from typing import Any

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.formats.documents.arrays import layout_of
from solvers.formats.pasted.calls import nested
from solvers.formats.pasted.syntax import Group, Parser, Token
from solvers.formats.tables.cells import Name
from solvers.formats.tables.grid import Grid, Row, rows_of
from solvers.formats.tables.player_names import COLUMN, mentions

_OPENING = re.compile(
    r"""[\[({]\s*+[\[({]\s*+([-+−\d.'"\[(]|(?i:nan|none|np|fraction|true|false))"""
    r"""|\w['"]?\s*+(=|<-|:)\s*+\[|\b(matrix|[rc]bind|array|DataFrame)\("""
    r"""|\A\s*+(\[[^][]*+\][ \t;,]*+(\n\s*+|\Z))++\Z|^\(['"]|\A\s*+\[\[""",
    re.MULTILINE,
)
_PROMPT = re.compile(r"^(?:>{1,3}|\.\.\.(?= )|\+(?= )|julia>|(?:In |Out)\[\d++\]:)", re.MULTILINE)
_NO_PAYOFFS = re.compile(  # imports, prose, and statements that only show or use a name
    r"^[ \t]*+(?:(?:import|from|library|using)\b.*+|[^\W\d][\w .,']*+:?"
    r"|(?:\w++ *+= *+)?(?:print|disp|[\w.]*Game)\([\w, ]*+\);?)[ \t]*+$",
    re.MULTILINE,
)
_DERIVED = re.compile(
    r"^[ \t]*+(?P<target>\w++) *+(?:=|<-) *+"
    r"(?:- *+(?P<negated>\w++)|(?P<a>\w++)(?:\.T|\.?')|t\((?P<b>\w++)\))"
    r"[ \t;]*+$",
    re.MULTILINE,
)
Statement = tuple[str, Any, int]  # a name, nested lists of cells, and its line


def is_literal(start: str) -> bool:
    return bool(_OPENING.search(re.sub(r"(?m)^[ \t]*+(#|//).*", "", start)))


def literal_grids(text: str, limits: Limits) -> tuple[list[Grid], dict[str, Any]]:
    """Its grids, and whether it says that B is the transpose of A."""
    text = _PROMPT.sub("", text)
    derived = _DERIVED.search(text)
    statements = _joined(list(_statements(_DERIVED.sub("", text, count=1), limits)))
    if derived and not _gives_b(derived, [name for name, _, _ in statements]):
        raise InvalidInput(f"{quoted(derived[0].strip())} is not a matrix; nothing is evaluated")
    stated = {"symmetric": True} if derived and not derived["negated"] else {}
    if len(statements) == 1 and _depth(array := statements[0][1]) == 3:
        return [_grid(one) for one in _unstacked(statements[0], array)], stated
    return [_grid(statements)], stated


def _gives_b(derived: re.Match[str], names: list[str]) -> bool:
    source = derived[derived.lastgroup or 0]
    return names == [source] != [derived["target"]] and COLUMN not in mentions(source)


def _statements(text: str, limits: Limits) -> Iterator[Statement]:
    depth, lines, titles = 0, text.split("\n"), {}
    for at, line in enumerate(lines):
        if not depth and len(line) < 300 and _NO_PAYOFFS.fullmatch(line):
            titles[at + 2], lines[at] = line.strip(), ""
        elif not depth and line.lstrip()[:1] in ("#", "%"):
            titles[at + 2] = line.strip("#% \t")
        else:
            depth += sum(map(line.count, "[({")) - sum(map(line.count, "])}"))
    parser = Parser("\n".join(lines), limits.max_nesting)
    while parser.token.text:
        if parser.is_at("\n", ";", ","):
            parser.advance()
            continue
        value = parser.value()
        name = titles.get(value.line, "")
        if isinstance(value, Token):
            if value.kind == "number" or not parser.is_at("=", "<-", ":=", ":"):
                parser.token = value if parser.is_at("\n", "") else parser.token
                parser.refuse()
            parser.advance()
            while parser.is_at("\n"):
                parser.advance()
            name, value = value.text.strip("'\""), parser.value()
        if not parser.is_at("\n", ";", ",", ""):
            parser.refuse()
        yield from _matrices(name, value)


def _matrices(name: str, value: Token | Group) -> Iterator[Statement]:
    """A dictionary, or a call of some Game, holds several."""
    if isinstance(value, Token):
        raise InvalidInput(f"line {value.line} sets {quoted(name)} to something that is no matrix")
    if (value.bracket == "{" and value.keywords) or value.name.endswith(("Game", "list", "dict")):
        for key, item in [*(("", item) for item in value.items), *value.keywords.items()]:
            yield from _matrices(key, item)
    else:
        yield name, nested(value), value.line


def _depth(array: Any) -> int:
    return 1 + _depth(array[-1]) if isinstance(array, list | tuple) and array else 0


def _joined(statements: list[Statement]) -> list[Statement]:
    """Unnamed flat lists, a line each, are the rows of one matrix."""
    joined: list[Statement] = []
    last_line = None
    for name, array, line in statements:
        if _depth(array) != 1:
            joined.append((name, array, line))
        elif not name and last_line == line - 1:
            joined[-1][1].append(array)
        else:
            joined.append((name, [array], line))
        last_line = line if _depth(array) == 1 else None
    return joined


def _unstacked(statement: Statement, array: Any) -> list[list[Statement]]:
    shape = len(array), len(array[-1]), len(array[-1][-1])
    as_blocks = [(name, matrix, statement[2]) for name, matrix in zip("AB", array, strict=False)]
    if isinstance(array[-1][-1], tuple) and shape[2] == 2:
        return [[statement]]
    if isinstance(array, tuple) and shape[0] == 2:
        return [as_blocks]
    if shape[0] == shape[2] == 2:
        return [[statement], as_blocks]
    return [[statement] if layout_of(shape, None, prefers_pairs=True) == "pairs" else as_blocks]


def _grid(statements: list[Statement]) -> Grid:
    rows: list[Row] = []
    for at, (name, array, line) in enumerate(statements, 1):
        if not isinstance(array, list | tuple) or not all(
            isinstance(r, list | tuple) for r in array
        ):
            raise InvalidInput(f"the matrix on line {line} mixes rows with single numbers")
        title = f"matrix {at}" if not name and len(statements) > 1 else name
        first = 0 if array and array[0] and isinstance(array[0][-1], Name) else 1
        lines: list[tuple[int, list[str]]] = [(0, [Name(title)])] if title else []
        lines += [(number, [*map(_cell, row)]) for number, row in enumerate(array, first)]
        rows += rows_of(lines, f"{title} row".strip())
    return Grid(rows, "a pasted matrix", is_bare=True)


def _cell(item: Any) -> str:
    return item if isinstance(item, str) else "(" + ", ".join(map(_cell, item)) + ")"
