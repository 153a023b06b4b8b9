"""The calls that only wrap or arrange numbers, such as `np.array` and R's `matrix`."""

from typing import Any, NoReturn

from solvers.core.errors import InvalidInput, quoted
from solvers.formats.pasted.syntax import Group, Token
from solvers.formats.tables.cells import Name

_WRAPPERS = {"array", "asarray", "matrix", "Matrix", "mat", "tensor", "Array", "Decimal", "float"}
_WRAPPERS |= {"float64", "float32", "int64", "int32"}
_HARMLESS = {"dtype", "device", "shape"}
_CONSTANTS = {"true": "1", "false": "0", "none": "null", "na": "nan", "nan": "nan", "inf": "inf"}


def nested(value: Token | Group) -> Any:
    """Lists and tuples of cells."""
    if isinstance(value, Token):
        return _cell(value)
    if value.name.startswith("-"):
        _refuse(value, "is not evaluated; paste what it prints")
    name, keywords = value.name.rpartition(".")[2], value.keywords
    if name == "DataFrame" or (name == "matrix" and _is_vector(value.items[:1])):
        return (_frame if name == "DataFrame" else _r_matrix)(value)
    if name in ("rbind", "cbind"):
        lines = [nested(item) for item in (*value.items, *keywords.values())]
        if not all(isinstance(line, list) and len(line) == len(lines[0]) for line in lines):
            _refuse(value, "takes vectors of one length")
        labels = [*keywords] if keywords and not value.items else None
        if name == "rbind":
            return _labelled(lines, labels, None)
        return _labelled([[*row] for row in zip(*lines, strict=True)], None, labels)
    if keywords.keys() - _HARMLESS:
        _refuse(value, f"has {quoted(min(keywords.keys() - _HARMLESS))}, which is not read")
    items = [nested(item) for item in value.items]
    if name in ("Fraction", "Rational") and all(isinstance(item, str) for item in items):
        return "/".join(items)
    if name in _WRAPPERS and len(items) == 1:
        return items[0]
    if name not in ("", "c"):
        _refuse(value, "is not evaluated; paste what it prints")
    return tuple(items) if value.bracket == "(" and not name else items


def _cell(token: Token) -> str:
    if token.kind == "number":
        return token.text.replace("_", "")
    if token.kind == "text":
        return token.text[1:-1].strip()
    if constant := _CONSTANTS.get(token.text.rpartition(".")[2].lower()):
        return constant
    raise InvalidInput(
        f"line {token.line} has {quoted(token.text)} where a number belongs; nothing is evaluated"
    )


def _refuse(call: Group, reason: str) -> NoReturn:
    raise InvalidInput(f"{quoted(call.name + call.bracket)} on line {call.line} {reason}")


def _is_vector(items: list[Token | Group]) -> bool:
    return bool(items) and isinstance(items[0], Group) and items[0].name == "c"


def _arguments(call: Group, *names: str) -> dict[str, Token | Group]:
    unnamed = [name for name in names if name not in call.keywords]
    if call.keywords.keys() - {*names, "dtype"} or len(call.items) > len(unnamed):
        _refuse(call, f"is read only with {', '.join(names)}")
    return dict(zip(unnamed, call.items, strict=False)) | call.keywords


def _r_matrix(call: Group) -> Any:
    given = _arguments(call, "data", "nrow", "ncol", "byrow", "dimnames")
    flat = nested(given["data"])
    sizes = [getattr(given.get(name), "text", "") for name in ("nrow", "ncol")]
    rows, columns = (int(size) if size.isdecimal() and len(size) < 9 else 0 for size in sizes)
    rows, columns = (
        rows or len(flat) // (columns or 1),
        columns or len(flat) // (rows or len(flat) or 1),
    )
    if rows * columns != len(flat) or not flat:
        _refuse(call, f"has {len(flat)} numbers, which do not fill {rows}×{columns}")
    by_row = getattr(given.get("byrow"), "text", "F" if "byrow" not in given else "")
    if by_row not in ("T", "TRUE", "F", "FALSE"):
        _refuse(call, "needs byrow to be TRUE or FALSE")
    matrix = [
        flat[at * columns : (at + 1) * columns] if by_row[0] == "T" else flat[at::rows]
        for at in range(rows)
    ]
    names = given.get("dimnames")
    sides = [*names.items, *names.keywords.values()] if isinstance(names, Group) else []
    labels = [nested(side) if isinstance(side, Group) else None for side in sides]
    return _labelled(matrix, *labels) if len(labels) == 2 else matrix


def _frame(call: Group) -> Any:
    given = _arguments(call, "data", "index", "columns")
    data = given.get("data")
    rows, columns = (
        nested(given[name]) if name in given else None for name in ("index", "columns")
    )
    if not isinstance(data, Group):
        _refuse(call, "needs its numbers written out")
    if data.bracket == "{" and data.keywords and not columns:
        by_column = nested(data._replace(name="cbind"))
        return _labelled(by_column[1:], rows, by_column[0])
    return _labelled(nested(data), rows, columns)


def _labelled(matrix: Any, rows: Any, columns: Any) -> Any:
    if not all(isinstance(part, list | tuple) for part in (*matrix, rows or [], columns or [])):
        raise InvalidInput("a pasted table needs a list for each row, and lists of labels")
    if rows and len(rows) != len(matrix):
        raise InvalidInput(f"the pasted table has {len(rows)} row labels for {len(matrix)} rows")
    corner = [""] if rows else []
    heading = [[*corner, *map(Name, columns)]] if columns else []
    return heading + [[Name(rows[at]), *row] if rows else row for at, row in enumerate(matrix)]
