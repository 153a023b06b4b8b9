"""Several tables of pairs, such as one for each type of a player. They would pass for one tall
table, or, with cells like `4,1`, for A and B in decimal commas."""

from collections.abc import Sequence

from solvers.core.errors import InvalidInput, quoted
from solvers.formats.contents import Matrix
from solvers.formats.options import choices_for
from solvers.formats.tables.cells import is_gap
from solvers.formats.tables.description import describe
from solvers.formats.tables.doubt import MARGIN
from solvers.formats.tables.drafts import Draft
from solvers.formats.tables.frame import ROWS, Frame
from solvers.formats.tables.notation import COMMA, PAIRS
from solvers.formats.tables.player_names import titles_name_both_players
from solvers.formats.tables.states_and_runs import ONE_OR_A_TREE
from solvers.interrupt import check_cancelled


def two_games(draft: Draft) -> InvalidInput:
    starts = " and ".join(frame.start for frame in draft.frames)
    return InvalidInput(
        f"there are two tables of pairs, from {starts}, and each is a whole game; {ONE_OR_A_TREE}"
    )


def refuse_possible_pairs(draft: Draft, matrices: Sequence[Matrix]) -> None:
    """Ask if A and B in decimal commas could be two tables of pairs. A cell that is no pair rules
    that out, and so do titles that name the players."""
    if len(draft.frames) < 2 or draft.notation != COMMA:
        return
    if titles_name_both_players(*matrices) or not all(map(_may_hold_pairs, draft.frames)):
        return
    cells = [cell for part in draft.frames for *_, cell in part.sample() if not is_gap(cell)]
    if not cells or PAIRS.doubt(cells, None) >= MARGIN:
        return
    raise InvalidInput(
        f"cells such as {quoted(cells[0])} may be pairs or have decimal commas. If they are pairs, "
        f"there are two tables and each is a whole game; {ONE_OR_A_TREE}. "
        "If the tables are A and B, set decimal=comma",
        choices_for("decimal", comma=describe(draft, ["decimal"])),
    )


def refuse_stacked_pairs(draft: Draft) -> None:
    """One table of pairs whose rows come in equal runs, by their labels or by blank lines."""
    if draft.options["layout"] != "pairs":
        return
    frame = draft.frames[0]
    rows, count = frame.rows, len(frame.rows)
    if frame.labels[ROWS] and frame.columns[0]:
        names = [row.cell(frame.columns[0] - 1) for row in rows]
        size = len({*names})
        is_stacked = names == names[:size] * (count // size)
    else:
        starts = [at for at, row in enumerate(rows) if at and row.blanks_above]
        size = starts[0] if starts else count
        is_stacked = starts == [*range(size, count, size)] and count % size == 0
    if is_stacked and 1 < size < count:
        raise InvalidInput(
            f"there seem to be {count // size} tables of pairs, the second from "
            f"{rows[size].place()}, and each is a whole game; {ONE_OR_A_TREE}. "
            "If they are one table, set layout=pairs",
            choices_for("layout", pairs=describe(draft, [])),
        )


def _may_hold_pairs(frame: Frame) -> bool:
    for row in range(frame.shape[ROWS]):
        check_cancelled()
        if not all(is_gap(cell) or PAIRS.read(cell) for cell in frame.line(ROWS, row)):
            return False
    return True
