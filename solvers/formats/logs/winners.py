"""Plans in which one column says who won: by name, by side, or as a score such as 1-0."""

from collections.abc import Iterator
from itertools import permutations

from solvers.formats.logs.columns import DASHED, Column, is_blank, mostly
from solvers.formats.logs.plan import GUESS, LIKELY, SURE, Plan
from solvers.formats.logs.sides import Sides
from solvers.formats.tables.headings import (
    BY_RESULT,
    BY_SIDE,
    NOT_THE_RESULT,
    RESULT_TOPICS,
    Codes,
    code_of,
    is_draw,
    is_plain,
    side_in,
    words_of,
)

_CHESS = {"1-0", "0-1", "1/2-1/2", "½-½", "0.5-0.5", "0,5-0,5", "*"}
_NUMBERED: list[Codes] = [("1", "0"), ("0", "1")]
_NUMBERED_WITH_DRAWS: list[Codes] = [("1", "2", "0"), ("0", "1", "2"), ("2", "0", "1")]
_NUMBERED_WITH_DRAWS += [("1", "-1", "0"), ("0", "1", "-1"), ("1", "0", "-1")]


def winner_plans(sides: Sides, column: Column) -> Iterator[Plan]:
    scoring, doubt = "loser" if column.topic == "loser" else "winner", _doubt(sides, column)
    if mostly(DASHED.fullmatch(cell) for cell in column.filled if cell != "*"):
        yield from _dashed(sides, column)
    elif _names_one(sides, column):
        yield Plan(sides, scoring, (column,), doubt)
        if doubt == GUESS:
            yield Plan(sides, "loser", (column,), GUESS)
    elif column.topic in RESULT_TOPICS or (not column.topic and len(column.distinct) < 9):
        for codes, own in _codes(sides, column):
            yield Plan(sides, scoring, (column,), max(doubt, own), codes)


def _doubt(sides: Sides, column: Column) -> float:
    words = set(words_of(column.name))
    if column.topic in RESULT_TOPICS and is_plain(column.name, sides.names):
        is_partial = side_in(column.name, sides.names) is not None and words & {"first", "second"}
        return LIKELY if is_partial else SURE
    return GUESS if words & NOT_THE_RESULT or column.topic == "aside" else LIKELY


def _names_one(sides: Sides, column: Column) -> bool:
    is_result = column.topic in RESULT_TOPICS
    if sides.first.is_text and not column.is_text and not is_result:
        return False
    fits = [
        key in pair
        for key, pair in zip(column.keys, sides.pairs, strict=True)
        if key in pair or not (is_blank(key) or is_draw(key))
    ]
    if is_result:
        return mostly(fits) or (not fits and column.is_text)
    return all(fits) and len(fits) > 1 if len(fits) < 20 else fits.count(False) < len(fits) / 20


def _codes(sides: Sides, column: Column) -> Iterator[tuple[Codes, float]]:
    """What may stand for each winner, with its doubt. Codes from the sides' headings come first."""
    said = [code_of(cell) for cell in column.filled]
    is_result = column.topic in RESULT_TOPICS
    own = [code_of(name) for name in sides.names]
    linked = [tuple(own), tuple(code[:1] for code in own)]
    linked = [codes for codes in linked if all(codes) and codes[0] != codes[1]]
    side = side_in(column.name, sides.names)
    by_result = [(b, a, *rest) if side == 1 else (a, b, *rest) for a, b, *rest in BY_RESULT]
    are_numbers = bool(column.values)
    known = [(codes, SURE) for codes in (*linked, *BY_SIDE, *by_result)]
    decided = {c for c, cell in zip(said, column.filled, strict=True) if not is_draw(cell)}
    known += [(codes, GUESS) for codes in (("white", "black"), ("black", "white"))]
    fitting = [one for one in known if decided and decided <= set(one[0])]
    fitting = [
        one for one in fitting if set(one[0][2:]).isdisjoint(decided) or one[0][1] in decided
    ]
    is_flag = column.are_flags and side is not None  # such as "winner_white"
    if are_numbers and (column.topic in ("wins", "losses", "draws") or is_flag):
        return
    if column.topic == "winner" and {"0", "-1"} <= decided:  # either could be the draw
        fitting = []
    if not fitting and is_result and not are_numbers:  # a few cells may be malformed
        fitting = [one for one in known if mostly(c in one[0] or c not in decided for c in said)]
    if fitting and not (are_numbers and not is_result):
        is_linked = fitting[0][0] in linked and not are_numbers
        yield from fitting[:1] if is_linked else fitting
    elif are_numbers:
        from_zero = _NUMBERED if column.topic == "winner" else []
        guesses = [*from_zero, ("1", "2"), *_NUMBERED_WITH_DRAWS]
        guesses = [codes for codes in guesses if len(decided) > 1 and decided <= {*codes}]
        guesses = [codes for codes in guesses if len(codes) == 2 or decided != {"0", "1"}]
        yield from ((codes, GUESS + (not is_result)) for codes in guesses)
    elif is_result and 1 < len(decided) <= 3:
        yield from ((codes, GUESS) for codes in permutations(sorted(decided)))


def _dashed(sides: Sides, column: Column) -> Iterator[Plan]:
    """Such as 3-1, which is the score of one match, or the wins and losses of four."""
    cells = {cell.replace(" ", "").replace("–", "-").replace(":", "-") for cell in column.filled}
    is_scored = column.topic in ("score", "goals", "result") and is_plain(column.name)
    parts = [match for cell in column.filled if (match := DASHED.fullmatch(cell))]
    if column.topic in ("aside", "id", "seed"):
        return
    if column.topic == "record" or any(match[3] for match in parts):
        if column.topic in ("record", "result", "score") or not any(len(m[0]) > 7 for m in parts):
            yield Plan(sides, "wins", (column,), SURE if column.topic == "record" else GUESS)
    elif cells <= _CHESS or (is_scored and (sides.meet_again or column.topic == "goals")):
        doubt = SURE if is_scored else LIKELY
        yield Plan(sides, "higher", (column,), doubt)
        if sides.first.at > sides.second.at and "white" not in words_of(sides.first.name):
            yield Plan(sides, "lower", (column,), doubt)  # it may follow the columns' order
    else:
        doubt = LIKELY if is_scored else GUESS
        yield from (Plan(sides, scoring, (column,), doubt) for scoring in ("higher", "wins"))
