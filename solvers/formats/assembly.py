"""From the one or two matrices that a reader found to a game."""

from collections.abc import Sequence
from typing import Any

from solvers.bimatrix.arrays import missing_value
from solvers.bimatrix.game import Game
from solvers.core.errors import InvalidInput, quoted
from solvers.core.labelled import Labelled, aligned, checked_labels
from solvers.core.limits import Limits
from solvers.core.matrix import read_labelled
from solvers.formats.contents import Contents, Matrix
from solvers.formats.options import ReadOptions, choices_for
from solvers.formats.tables.player_names import (
    column_player_is_first,
    own_titles,
    title_of_column_payoffs,
)

ZERO_SUM_NOTE = (
    "There is one matrix, so the game is zero-sum and the row player wants it high. Otherwise set "
    "symmetric=true if B is its transpose, set minimize=true if it holds costs, or give B too."
)


def assemble(contents: Contents, options: ReadOptions, limits: Limits) -> Game:
    stated = _agreed(dict(contents.stated), options)
    missing = stated.pop("missing", None)
    missing = None if missing is None else missing_value(missing, limits)
    matrices, notes = in_order(contents.matrices, options)
    a, *rest = (_read(name, m, missing, limits) for name, m in zip("AB", matrices, strict=False))
    counts = next((_counts(matrix) for matrix in matrices if matrix.counts is not None), None)
    if rest:
        rest[0], alignment = aligned(a, rest[0], renaming=False)
        notes += alignment
    elif _is_column_players(matrices[0], options):
        a = a.transposed() if stated.get("symmetric") else a._replace(numbers=a.numbers.negated())
        if counts is not None and stated.get("symmetric"):
            counts = read_labelled("counts", counts, 0.0, limits).transposed()
        notes.append("The matrix was taken as the column player's.")
    elif not (stated.get("symmetric") or stated.get("minimize") or contents.is_explicit):
        notes.append(ZERO_SUM_NOTE)
    game = Game(a, *rest, **stated, counts=counts, _limits=limits)
    game.notes = list(dict.fromkeys([*contents.notes, *notes, *game.notes]))
    return game


def _counts(matrix: Matrix) -> Any:
    if isinstance(matrix.counts, Labelled):
        return matrix.counts
    return Labelled(matrix.counts, matrix.row_labels, matrix.column_labels)


def _agreed(stated: dict[str, Any], options: ReadOptions) -> dict[str, Any]:
    for name in ("symmetric", "minimize", "missing"):
        given = getattr(options, name)
        if given is not None and str(stated.setdefault(name, given)) != str(given):
            raise InvalidInput(
                f"`{name}` is {quoted(given)}, but the game has {quoted(stated[name])}"
            )
    return stated


def _read(name: str, matrix: Matrix, missing: Any, limits: Limits) -> Labelled:
    numbers, rows, columns = read_labelled(name, matrix.payoffs, missing, limits)
    return Labelled(
        numbers,
        checked_labels("row", matrix.row_labels, numbers.shape[0]) or rows,
        checked_labels("column", matrix.column_labels, numbers.shape[1]) or columns,
    )


def in_order(matrices: Sequence[Matrix], options: ReadOptions) -> tuple[list[Matrix], list[str]]:
    """A comes first, unless `first` or the names say otherwise."""
    if len(matrices) != 2:
        return list(matrices), []
    swapped = options.first == "column" if options.first else column_player_is_first(*matrices)
    a, b = matrices[::-1] if swapped else matrices
    names = [own[0] if own else "" for own in own_titles(a, b)]
    if not swapped and names in (["", ""], ["A", "B"]):
        return [a, b], []
    places = ("second", "first") if swapped else ("first", "second")
    row, column = (
        f"{place} ({quoted(name)})" if name else place
        for place, name in zip(places, names, strict=True)
    )
    return [a, b], [
        f"The row player's payoffs come {row} and the column player's {column}; "
        f"first={'row' if swapped else 'column'} reverses that."
    ]


def _is_column_players(matrix: Matrix, options: ReadOptions) -> bool:
    if not options.first and (title := title_of_column_payoffs(matrix)):
        raise InvalidInput(
            f"the only matrix is titled {quoted(title)}; set first=column if it pays the column "
            "player, or first=row if it pays the row player",
            choices_for("first", column="it pays the column player", row="it pays the row player"),
        )
    return options.first == "column"
