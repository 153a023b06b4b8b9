"""`anynash show`."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from typer import Option

from anynash_view.words import SIDES, action_name, short_fraction
from app.cli.exits import refusing_bad_input
from app.cli.files import BFile, File, loaded, read_game, with_reading_flags
from app.cli.flags import with_flags
from app.cli.outlines import outcome_lines, outline_lines
from app.cli.text import print_lines, shortened
from app.cli.waiting import busy, busy_reading
from app.importing import uncollected

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_LABEL = 30, 12, 20


@with_reading_flags
def show(
    file: File = None,
    b_file: BFile = None,
    json: Annotated[bool, Option("--json", help="Print all of it, exactly, as JSON.")] = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Show a game as it is read, with its dominated actions and security levels."""
    with refusing_bad_input(), uncollected(), busy_reading(files := loaded(file, b_file)):
        game = read_game(files, reading)
    import msgspec

    from solvers import Game, analyse
    from solvers.running.forms import write

    with busy("Analysing"):
        description = write(game, "as read")
        analysis = {} if game.form == "tree" else analyse(game).to_dict()
    if json:
        parts = msgspec.json.decode(description, type=dict[str, msgspec.Raw])
        sys.stdout.buffer.write(msgspec.json.encode(parts | analysis) + b"\n")
        return
    shown = msgspec.json.decode(description)
    if isinstance(game, Game):
        lines = [*_matrix_lines(shown, (game.A.min(), game.A.max()))]
    else:
        lines = [*(outline_lines if game.form == "tree" else outcome_lines)(shown)]
    if shown["notes"]:
        lines += ["", *map(with_flags, shown["notes"])]
    if analysis:
        lines += ["", *_analysis_lines(shown, analysis)]
    print_lines(lines)


def _matrix_lines(game: dict[str, Any], extremes: tuple[float, float]) -> Iterator[str]:
    rows, columns = game["shape"]
    noun = "cost" if game["minimize"] else "payoff"
    cell = f"the row player's {noun}" + ("" if game["assumed_zero_sum"] else ", then the column's")
    counts = game.get("counts")
    are_rates = bool(counts) and game["assumed_zero_sum"] and all(0 <= x <= 1 for x in extremes)
    cell = "the row's win rate" if are_rates else cell
    if counts:
        cell += ", with the number of matches"
    kind = "zero-sum game" if game["assumed_zero_sum"] else "game"
    yield f"A {rows}×{columns} {kind}. Each cell is {cell}."
    yield ""
    a, b = _in_one_style(
        [[row[:_MOST_COLUMNS] for row in game[name][:_MOST_ROWS]] for name in "AB"]
    )
    table = [["", *_names(game["column_labels"], min(columns, _MOST_COLUMNS))]]
    for at, name in enumerate(_names(game["row_labels"], min(rows, _MOST_ROWS))):
        pairs = zip(a[at], b[at], strict=True)
        cells = [str(x) if game["assumed_zero_sum"] else f"{x}, {y}" for x, y in pairs]
        if are_rates:
            cells = [f"{float(Fraction(share)):.0%}" for share in cells]
        if counts:
            met = zip(cells, counts[at], strict=False)
            cells = ["-" if are_rates and not count else f"{cell} ({count})" for cell, count in met]
        table.append([name, *cells])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for name, *cells in table:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
    if rows > _MOST_ROWS or columns > _MOST_COLUMNS:
        yield f"Only {len(table) - 1} rows and {len(widths) - 1} columns are shown; see --json."


def _in_one_style(matrices: list[list[list[Any]]]) -> list[list[list[Any]]]:
    """Beside 16/27, 0.59375 is shown as 19/32."""
    if not any("/" in str(entry) for matrix in matrices for row in matrix for entry in row):
        return matrices

    def shown(entry: Any) -> Any:
        is_short = isinstance(entry, float) and len(text := str(Fraction(str(entry)))) <= 9
        return text if is_short else entry

    return [[[*map(shown, row)] for row in matrix] for matrix in matrices]


def _names(labels: list[str] | None, most: int) -> list[str]:
    names = labels[:most] if labels else map(str, range(1, most + 1))
    return [shortened(name, _LONGEST_LABEL) for name in names]


def _analysis_lines(game: dict[str, Any], analysis: dict[str, Any]) -> Iterator[str]:
    words = {True: "", False: "not ", None: "perhaps "}
    symmetric, constant_sum = words[analysis["symmetric"]], words[analysis["constant_sum"]]
    yield f"It is {symmetric}symmetric. It is {constant_sum}constant-sum."
    for removal in analysis["dominated"][:_MOST_ROWS]:
        side, by = removal["player"], removal["by"]
        name_of = partial(action_name, game, SIDES.index(side) if side in SIDES else side)
        name, mix = name_of(removal["action"]), name_of(by[0][0])
        if len(by) > 1:
            mix = " + ".join(f"{short_fraction(p)} {name_of(at)}" for at, p in by)
        yield f"For {_player(game, side)}, {name} is dominated by {mix}."
    if more := len(analysis["dominated"][_MOST_ROWS:]):
        yield f"{more} more {'is' if more == 1 else 'are'} dominated."
    if not analysis["complete"]:
        yield "There was not time to find every dominated action."
    elif not analysis["dominated"]:
        yield "No action is strictly dominated."
    levels = analysis["security"]
    for side, security in levels.items() if isinstance(levels, dict) else enumerate(levels):
        level = short_fraction(security["level"])
        doubt = "" if security["certified"] else ", if not better"
        yield f"{_player(game, side, 'The')} can make sure of {level}{doubt}."


def _player(game: dict[str, Any], side: str | int, article: str = "the") -> str:
    return game["players"][side] if isinstance(side, int) else f"{article} {side} player"
