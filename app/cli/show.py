"""`anynash show`."""

import sys
from collections.abc import Iterator
from typing import Annotated, Any

from typer import Option

from app.cli.exits import refusing_bad_input
from app.cli.files import BFile, File, loaded, read_game, with_reading_flags
from app.cli.text import print_lines, printable

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_LABEL = 30, 12, 20


@with_reading_flags
def show(
    file: File,
    b_file: BFile = None,
    json: Annotated[bool, Option("--json", help="Print all of it, exactly, as JSON.")] = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Show a game as it is read, without solving it."""
    import msgspec

    from solvers.formats.writing import to_description

    with refusing_bad_input():
        description = to_description(read_game(loaded(file, b_file), reading))
    if json:
        sys.stdout.buffer.write(description + b"\n")
    else:
        print_lines(_game_lines(msgspec.json.decode(description)))


def _game_lines(game: dict[str, Any]) -> Iterator[str]:
    rows, columns = game["shape"]
    noun = "cost" if game["minimize"] else "payoff"
    cell = f"the row player's {noun}" + ("" if game["assumed_zero_sum"] else ", then the column's")
    yield f"A {rows}×{columns} {'zero-sum ' * game['assumed_zero_sum']}game. Each cell is {cell}."
    yield ""
    table = [["", *_names(game["column_labels"], min(columns, _MOST_COLUMNS))]]
    for name, a, b in zip(
        _names(game["row_labels"], _MOST_ROWS), game["A"], game["B"], strict=False
    ):
        pairs = zip(a[:_MOST_COLUMNS], b, strict=False)
        table.append(
            [name, *(str(x) if game["assumed_zero_sum"] else f"{x}, {y}" for x, y in pairs)]
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for name, *cells in table:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
    if rows > _MOST_ROWS or columns > _MOST_COLUMNS:
        yield f"Only {len(table) - 1} rows and {len(widths) - 1} columns are shown; see --json."
    yield from [""] * bool(game["notes"]) + game["notes"]


def _names(labels: list[str] | None, most: int) -> list[str]:
    names = map(printable, labels[:most]) if labels else map(str, range(1, most + 1))
    return [
        name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…" for name in names
    ]
