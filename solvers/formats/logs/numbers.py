"""Plans in which columns of numbers give the result: wins, flags, scores or payoffs."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from solvers.formats.logs.columns import Column
from solvers.formats.logs.plan import GUESS, LIKELY, SURE, Plan
from solvers.formats.logs.sides import Sides
from solvers.formats.tables.headings import TOPICS, is_plain, side_in, stem_of, words_of

_FOR_THE_FIRST = {"wins": 0, "winner": 0, "losses": 1, "loser": 1}
_NO_SCORES = ("aside", "seed", "id", "games")
_MOST_GUESSED = 4


def number_plans(sides: Sides, columns: Sequence[Column], are_given: bool) -> Iterator[Plan]:
    """Columns that `are_given` by the caller are results, whatever they are called."""
    numeric = [column for column in columns if column.values]
    games = games_column(columns)
    yield from _tallies(sides, numeric, games)
    scores = numeric if are_given else score_columns(sides, numeric)
    for column in scores:
        yield from _of_one_score(sides, column, len(scores) == 1, games, _is_seeded(sides, numeric))
    for one, other in combinations(scores[:30], 2):
        if _are_paired(sides, one, other):
            yield from _of_two_scores(sides, one, other, games, _is_seeded(sides, numeric))
    yield from _guesses(sides, scores[:_MOST_GUESSED], games, numeric)


def games_column(columns: Sequence[Column]) -> Column | None:
    plain = [c for c in columns if c.topic == "games" and c.are_counts and is_plain(c.name)]
    plain = [c for c in plain if side_in(c.name) is None and not c.is_numbering]
    return plain[0] if len(plain) == 1 else None


def score_columns(sides: Sides, numeric: Sequence[Column]) -> list[Column]:
    """Without what numbers the records, describes them, or adds up the others."""
    kept = [
        column
        for column in numeric
        if column.topic not in _NO_SCORES
        and not (column.topic == "" and len(numeric) > 1 and _is_index(sides, column))
    ]
    totals = [one for one in kept if len(kept) in (3, 4) and _is_total(one, kept)]
    return [column for column in kept if column not in totals[-1:]]


def _is_index(sides: Sides, column: Column) -> bool:
    is_before = column.at < min(sides.first.at, sides.second.at)
    return (column.is_numbering and is_before) or _counts_runs(sides, column)


def _counts_runs(sides: Sides, column: Column) -> bool:
    """Whether each pair has the same few values in it, once each, as it has seeds."""
    pairs, runs = len(set(sides.pairs)), len(column.distinct)
    is_even = len({*zip(sides.pairs, column.keys, strict=True)}) == len(sides.pairs) == pairs * runs
    return is_even and pairs > 3 and runs > 1


def _is_seeded(sides: Sides, numeric: Sequence[Column]) -> bool:
    return any(column.topic == "seed" or _counts_runs(sides, column) for column in numeric)


def _is_total(total: Column, columns: Sequence[Column]) -> bool:
    parts = zip(total.numbers, *(c.numbers for c in columns if c is not total), strict=True)
    return len(total.values) > 1 and all(
        None not in row and abs(2 * row[0] - sum(row)) <= 1e-9 * abs(row[0]) for row in parts
    )


def _tallies(sides: Sides, numeric: Sequence[Column], games: Column | None) -> Iterator[Plan]:
    """Wins, losses and draws by their headings. With a flag for each, a record is one match."""
    found: list[list[Column]] = [[], [], []]
    for column in (column for column in numeric if is_plain(column.name, sides.names)):
        side = side_in(column.name, sides.names)
        if column.topic == "draws":
            found[2].append(column)
        elif column.topic in _FOR_THE_FIRST and (
            column.topic in ("wins", "losses") or (side is not None and column.are_flags)
        ):
            found[_FOR_THE_FIRST[column.topic] ^ (side or 0)].append(column)
    wins, losses, draws = results = tuple(next(iter(some), None) for some in found)
    given = [*filter(None, results)]
    if wins and losses and not draws and sides.repeat and wins.values | losses.values <= {0, 1}:
        yield Plan(sides, "higher", (wins, losses), SURE)
    elif wins and losses:
        yield Plan(sides, "wins", results, SURE)
        if games and _leaves_a_rest(games, given):
            yield Plan(sides, "wins", results, SURE, weights=games)
    elif (wins or losses) and games and not sides.repeat:
        yield Plan(sides, "wins", results, SURE, weights=games)
    elif (wins or losses) and all(column.are_flags for column in given):
        yield Plan(sides, "wins", results, SURE)
    elif wins and games:
        yield Plan(sides, "wins", results, SURE, weights=games)
    elif wins and wins.are_counts and sides.share_names:
        yield Plan(sides, "winner", (sides.first,), GUESS, weights=wins)


def _leaves_a_rest(games: Column, parts: Sequence[Column]) -> bool:
    rows = zip(games.numbers, *(column.numbers for column in parts), strict=True)
    rests = [2 * row[0] - sum(row) for row in rows if None not in row]
    return min(rests, default=0) >= 0 and any(rests)


def is_win_rate(column: Column) -> bool:
    words = set(words_of(column.name))
    return column.topic == "rate" and (bool(words & TOPICS["wins"]) or words <= TOPICS["rate"])


def _of_one_score(
    sides: Sides, column: Column, is_alone: bool, games: Column | None, is_seeded: bool
) -> Iterator[Plan]:
    side, is_result = side_in(column.name, sides.names), column.topic in ("result", "score")
    if is_result and is_plain(column.name, sides.names) and column.values <= {0, 0.5, 1}:
        is_clear = sides.have_a_subject or side is not None or 0.5 in column.values
        if (is_clear or column.topic == "score") and (is_alone or column.topic == "result"):
            yield Plan(sides, "wins", (None, column) if side else (column,), LIKELY)
    elif is_win_rate(column):
        yield Plan(sides.swapped() if side else sides, "mean", (column,), LIKELY, weights=games)
    elif is_alone and column.name and column.topic not in ("winner", "loser", "draws"):
        is_payoff = column.topic in ("score", "payoff") or is_seeded or not sides.share_names
        is_code = column.values <= {-1, 0, 1, 2} and column.topic in ("", "result")
        if is_payoff and not is_code:
            yield Plan(sides, "mean", (column,), LIKELY, weights=games)
        if games and _could_be_wins(column, games):
            doubt = LIKELY if column.topic in ("score", "goals") else GUESS
            yield Plan(sides, "wins", (column,), doubt, weights=games)


def _could_be_wins(points: Column, games: Column) -> bool:
    """As in "6½ out of 10"."""
    pairs = zip(points.numbers, games.numbers, strict=True)
    fits = all(0 <= (won or 0) <= (played or 0) for won, played in pairs)
    return fits and max(points.values) > 1 and all(value % 0.5 == 0 for value in points.values)


def _are_paired(sides: Sides, one: Column, other: Column) -> bool:
    theirs = {word for name in sides.names for word in words_of(name)}
    said = {side_in(column.name, sides.names) for column in (one, other)}
    return stem_of(one.name) - theirs == stem_of(other.name) - theirs and len(said) == 2


def _of_two_scores(
    sides: Sides, one: Column, other: Column, games: Column | None, is_seeded: bool
) -> Iterator[Plan]:
    is_swapped = side_in(one.name, sides.names) == 1 or side_in(other.name, sides.names) == 0
    both = (other, one) if is_swapped else (one, other)
    plays_itself = any(a == b for a, b in sides.pairs)
    if one.topic == "payoff" or (one.topic == "score" and (is_seeded or plays_itself)):
        yield Plan(sides, "mean", both, LIKELY, weights=games)
    if one.topic in ("goals", "score") and is_plain(one.name, sides.names) and not games:
        yield Plan(sides, "higher", both, LIKELY)
        if one.topic == "score" and not sides.meet_again and min(one.values | other.values) >= 0:
            yield Plan(sides, "wins", both, LIKELY)  # as in a match that ended 6½ to 3½
        if plays_itself and sides.cover_all:
            yield Plan(sides, "mean", both, LIKELY)


def _guesses(
    sides: Sides, scores: Sequence[Column], games: Column | None, numeric: Sequence[Column]
) -> Iterator[Plan]:
    """What the numbers could be, whatever they are called."""
    scores = scores or [column for column in numeric if not column.is_numbering][:_MOST_GUESSED]
    counts = [column for column in scores if min(column.values) >= 0]
    if len(counts) == 3 and sides.share_names:
        first, second, third = counts
        yield Plan(sides, "wins", (first, second, third), GUESS)
        yield Plan(sides, "wins", (first, third, second), GUESS)
    for column in scores:
        if column.values <= {0, 0.5, 1} and column.topic != "winner":
            doubt = GUESS + (not column.topic and len(scores) > 1)
            yield from (Plan(sides, "wins", one, doubt) for one in ((column,), (None, column)))
    pairs = sorted(combinations(scores, 2), key=lambda two: len(two[0].values ^ two[1].values))
    for both in pairs if sides.share_names or len(scores) == 2 else ():
        yield Plan(sides, "higher", both, GUESS)
        if set(both) <= set(counts):
            yield Plan(sides, "wins", both, GUESS)
            if _could_be_wins(*both):
                yield Plan(sides, "wins", both[:1], GUESS, weights=both[1])
        yield Plan(sides, "mean", both, GUESS, weights=games)
    for column in scores:
        if not (sides.share_names and column.values <= {0, 0.5, 1}):
            yield Plan(sides, "mean", (column,), GUESS, weights=games)
        if sides.share_names and min(column.values) < 0:
            yield Plan(sides, "higher", (column,), GUESS)
