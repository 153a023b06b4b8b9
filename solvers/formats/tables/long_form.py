"""Tables with one line for each pair of actions: two names, then one or two payoffs."""

import re
from collections.abc import Iterator, Sequence

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.formats.options import choices_for
from solvers.formats.tables.blocks import Block
from solvers.formats.tables.cells import is_text, is_value
from solvers.formats.tables.doubt import SLIGHT
from solvers.formats.tables.frame import Frame, head_and_tail
from solvers.formats.tables.grid import Row, actions_in
from solvers.formats.tables.headings import is_state, topic_of, words_of
from solvers.formats.tables.player_names import COLUMN, are_players, mentions
from solvers.formats.tables.states_and_runs import split_by
from solvers.interrupt import check_cancelled

_ASIDE = re.compile(
    r"(?i)(n(um)?[ _]?)?(games?|matches|played|count|samples|episodes|total)|n|"
    r"(.*[ _])?(std|sd|se|sem|stderr|stdev|var|variance|error|ci\w*)"
)
_WIDEST = 9
_SURE_LINES = 6  # with fewer, small whole payoffs can look like pairs of actions by chance


def long_frames(block: Block, is_asked: bool, limits: Limits) -> Iterator[list[Frame]]:
    """One or two frames of cells, set out as a matrix would have them."""
    rows, width = block.rows, max(len(row.cells) for row in block.rows)
    last = block.captions[-1] if block.captions else None
    heading = last if last and max(3, width - 1) <= len(last.cells) <= width else None
    names = [""] * width if heading is None else [""] * (width - len(heading.cells)) + heading.cells
    start = 1 if heading and not names[0] and width > 3 else 0  # past pandas' or R's index
    if not 3 <= width - start <= _WIDEST:
        return
    texts = [
        at
        for at in range(start, width)
        if all(is_text(row.cell(at)) for row in head_and_tail(rows))
    ]
    sides = texts[:2] if len(texts) > 1 else [start, start + 1]
    if all(mentions(names[at]) for at in sides) and mentions(names[sides[0]])[0] == COLUMN:
        sides.reverse()
    keys, actions = actions_in(rows, sides)
    are_names = all(is_text(action) for side in actions for action in side)
    if not (is_asked or _lists_pairs(keys, actions, are_names)):
        return
    others = [at for at in range(start, width) if at not in sides]
    payoffs = [at for at in others if at not in texts and not _ASIDE.fullmatch(names[at])]
    notes = [f"The column {quoted(names[at])} was left out." for at in others if at not in payoffs]
    if not payoffs:
        return
    if not is_asked and len(payoffs) == 2:
        _refuse_matrix_per_state([names[at] for at in (*sides, *payoffs)], actions[0])
    if set(actions[0]) == set(actions[1]):
        actions = [actions[0]] * 2
    limits.check_shape(*map(len, actions))
    titles = tuple(row.text for row in reversed(block.captions) if row is not heading)
    frame = Frame([], range(len(actions[1])), (actions[0], actions[1]), notes=tuple(notes))
    frame = frame.but(mistake=_mistake(rows, keys, len(payoffs), width))
    if not (are_names or heading or len(rows) >= _SURE_LINES):
        frame = frame.doubted(SLIGHT)
    if not are_players(*(players := (names[sides[0]], names[sides[1]]))):
        frame = frame.but(players=players)
    yield [
        frame.but(
            rows=_set_out(rows, keys, actions, column),
            titles=(names[column], *titles) if heading else titles,
            payoff_column=names[column],
            doubt=0 if at else frame.doubt,
        )
        for at, column in enumerate(payoffs[:2])
    ]


def _refuse_matrix_per_state(headings: list[str], states: list[str]) -> None:
    """Under "type, action, fight, yield" the last two are actions, and no players' payoffs."""
    state, action, first, second = headings
    if not is_state(state) or is_state(action) or are_players(first, second):
        return
    if {*words_of(first)} & {*words_of(second)} or (topic_of(first) and topic_of(second)):
        return
    several = split_by(quoted(state), states)
    choices = choices_for(
        "layout",
        long=f"{quoted(state)} plays against {quoted(action)}",
        single="one matrix, in which both names make up a row's label",
        pairs="one table of pairs, in which both names make up a row's label",
    )
    raise InvalidInput(
        f"{several.cause}; {several.remedy}. If it is all one game, set `layout`", choices
    )


def _lists_pairs(keys: list[tuple[str, ...]], actions: list[list[str]], are_names: bool) -> bool:
    cells = len(actions[0]) * len(actions[1])
    if not all(map(all, keys)) or min(map(len, actions)) < 2:
        return False
    if are_names:
        return max(map(len, actions)) < len(keys) and cells <= 50 * len(keys)
    if len(set(keys)) < len(keys) or not all(is_value(a) or is_text(a) for a in actions[0]):
        return False
    rows, columns = map(set, actions)
    lacks_only_diagonal = rows == columns and len(keys) >= cells - len(rows)
    return len(keys) == cells or (len(keys) >= _SURE_LINES and lacks_only_diagonal)


def _mistake(rows: Sequence[Row], keys: list[tuple[str, ...]], matrices: int, width: int) -> str:
    if matrices > 2:
        return f"{rows[0].place()} has {matrices} payoffs, but the actions of only two players"
    seen: dict[tuple[str, ...], Row] = {}
    for key, row in zip(keys, rows, strict=True):
        if (earlier := seen.setdefault(key, row)) is not row:
            return f"{row.place()} repeats the pair of actions on {earlier.place()}"
        if row.span < width:
            return f"{row.place()} has {row.span} cells; others have {width}"
    return ""


def _set_out(
    rows: Sequence[Row], keys: list[tuple[str, ...]], actions: list[list[str]], column: int
) -> list[Row]:
    check_cancelled()
    cells = {key: row.cell(column) for key, row in zip(keys, rows, strict=True)}
    return [
        Row(at, [cells.get((one, other), "") for other in actions[1]], len(actions[1]), unit="")
        for at, one in enumerate(actions[0], 1)
    ]
