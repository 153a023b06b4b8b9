"""Finding the column that parts a log into whole games, as a state or a type does."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from solvers.core.labelled import folded
from solvers.formats.logs.columns import Column, is_nameless
from solvers.formats.logs.plan import Plan
from solvers.formats.logs.records import Records, text_of
from solvers.formats.tables.cells import is_text
from solvers.formats.tables.headings import is_derived, is_state, words_of
from solvers.formats.tables.states_and_runs import SeveralGames, names_runs, split_by
from solvers.interrupt import check_cancelled

Pairs = Counter[tuple[str, str]]  # the lines that each has
_SEATS = frozenset({"home", "away", "h", "a", "white", "black", "w", "b", "first", "second"})
_NEARLY = 0.75  # a part that has this share of a matrix's cells counts as a game
_MOST_TRIED, _MOST_PARTS = 12, 2**14


def find_several_games(
    records: Records, plan: Plan, columns: Sequence[Column]
) -> SeveralGames | None:
    """None unless the plan would merge several games."""
    unused = [column for column in columns if column not in plan.columns and column.filled]
    worded = [one for one in unused if _has_words(one) or is_state(one.name)]
    worded = [one for one in worded if not names_runs(one.name, one.filled)]
    worded.sort(key=lambda column: not is_state(column.name))
    for column in worded[:_MOST_TRIED]:
        parts = _parts(records, plan, column)
        if len(parts) > 1 and _are_games(parts, plan, column):
            return split_by(str(column), parts)
    if third := _third_payoff(plan, unused):
        cause = f"{third} seems to pay a third player, but only two columns were read as actions"
        return SeveralGames(
            cause, "give each player a column of actions", "the third player's actions"
        )
    return None


def _has_words(column: Column) -> bool:
    """Blanks are ignored, since merged cells leave many."""
    return any(
        any(map(str.isalpha, cell)) and is_text(cell) for cell in column.filled[:_MOST_TRIED]
    )


def _parts(records: Records, plan: Plan, column: Column) -> dict[str, Pairs]:
    """The pairs that meet under each value of the column, or nothing if those cannot be games.
    Every record is read, since a sample holds no whole game."""
    may_repeat = plan.scoring == "mean" or is_state(column.name)
    heading = (*plan.sides.names, column.name)
    parts: defaultdict[str, Pairs] = defaultdict(Counter)
    spellings: dict[str, str] = {}
    for lines in _lines(records, plan, column):
        check_cancelled()
        for line, times in lines.items():
            first, second, name = cells = tuple(map(text_of, line))
            if cells == heading or is_nameless(first) or is_nameless(second):
                continue
            part = parts[spellings.setdefault(folded(name), name)]
            part[pair := (folded(first), folded(second))] += times
            if len(parts) > _MOST_PARTS or (part[pair] > 1 and not may_repeat):
                return {}
    return parts


def _lines(records: Records, plan: Plan, column: Column) -> Iterator[Counter[tuple[Any, ...]]]:
    """A name that is written once, as over merged cells, stands for the blanks below it."""
    places = [plan.sides.first.at, plan.sides.second.at, column.at]
    is_merged = 2 * len(column.filled) < len(column.cells)
    in_bulk = records.counted if plan.scoring == "mean" and not is_merged else None
    above = ""
    for chunk in (in_bulk or records.picked)(places):
        if is_merged:
            lines = []
            for first, second, name in chunk:
                above = above if is_nameless(text_of(name)) else name
                lines.append((first, second, above))
            chunk = lines
        try:
            yield Counter(chunk)
        except TypeError:  # a list or an object names no part
            return


def _are_games(parts: dict[str, Pairs], plan: Plan, column: Column) -> bool:
    """Enough matches on a random map meet every pair too, but not each equally often."""
    games = parts.values()
    if sum(map(len, games)) == len(set().union(*games)):
        return False  # no pair is in two parts, so they are pieces of one game
    is_named = is_state(column.name)
    if sum(len(game) > 2 for game in games) < (1 if is_named else 2):
        return False
    are_even = all(len({*game.values()}) == 1 for game in games)
    fullness = min(map(_fullness, games))
    if plan.scoring == "mean":
        is_designed = is_named or are_even or _sets_the_payoffs(column, plan)
        return is_designed and fullness >= _NEARLY
    entrants = {frozenset(name for pair in game for name in pair) for game in games}
    is_one_field = len(entrants) == 1 and not column.distinct <= _SEATS
    return are_even and fullness == 1 and (is_named or is_one_field)


def _fullness(game: Pairs) -> float:
    """The share that it has of a matrix's cells, or of a round robin's pairs."""
    rows, columns = map(set, zip(*game, strict=True))
    count = len(rows | columns)
    met = {frozenset(pair) for pair in game if pair[0] != pair[1]}
    of_round_robin = 2 * len(met) / (count * (count - 1)) if count > 2 else 0
    return max(len(game) / (len(rows) * len(columns)), of_round_robin)


def _sets_the_payoffs(column: Column, plan: Plan) -> bool:
    """Whether this column and the pair fix the payoffs, and the pair alone does not. That is so
    of a state whose lines repeat for each state that may follow it."""
    pairs = plan.sides.pairs
    payoffs = [*zip(*(one.cells for one in plan.results if one), strict=True)]
    cells = [*zip(column.keys, pairs, strict=True)]
    is_set_by_pair = len({*zip(pairs, payoffs, strict=True)}) == len({*pairs})
    return len({*zip(cells, payoffs, strict=True)}) == len({*cells}) and not is_set_by_pair


def _third_payoff(plan: Plan, unused: Sequence[Column]) -> Column | None:
    """One that is headed as the two players' are, as "u3" beside "u1" and "u2"."""
    if plan.scoring != "mean" or len(plan.results) < 2 or not plan.sides.repeat:
        return None
    first, second = (words_of(one.name) for one in plan.results if one)
    shared = {*first} & {*second}
    for column in unused:
        words = words_of(column.name)
        is_alike = bool(shared) and shared < {*words} and len(words) <= max(len(first), len(second))
        if column.values and is_alike and not is_derived(column.name):
            return column
    return None
