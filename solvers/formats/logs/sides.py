"""Which two columns say who met."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, takewhile

from solvers.core.labelled import folded
from solvers.core.lazy import lazy
from solvers.formats.logs.columns import Column
from solvers.formats.logs.records import SAMPLED
from solvers.formats.tables.doubt import MARGIN
from solvers.formats.tables.headings import (
    ENTRANTS,
    OPPONENTS,
    RESULT_TOPICS,
    is_draw,
    is_outcome_word,
    is_plain,
    is_state,
    side_in,
    stem_of,
    words_of,
)
from solvers.formats.tables.player_names import are_players

_MOST_TRIED, _BEYOND_CHANCE, _RARE = 12, 9, 1e-3
_RESULTS = RESULT_TOPICS | {"score", "goals", "rate"}
_MAY_NAME = ("", "id")  # topics


class Sides:
    def __init__(self, first: Column, second: Column, doubt: float = 0) -> None:
        self.first, self.second, self.doubt = first, second, doubt
        self.names = first.name, second.name

    @property
    def names_repeat(self) -> bool:
        return self.first.repeats and self.second.repeats

    def swapped(self) -> "Sides":
        return Sides(self.second, self.first, self.doubt)

    @lazy
    def pairs(self) -> list[tuple[str, str]]:
        return [*zip(self.first.keys, self.second.keys, strict=True)]

    @lazy
    def share_names(self) -> bool:
        return not self.first.distinct.isdisjoint(self.second.distinct)

    @lazy
    def repeat(self) -> bool:
        return len(set(self.pairs)) < len(self.pairs)

    @lazy
    def meet_again(self) -> bool:
        """In either order."""
        return max(Counter(map(frozenset, self.pairs)).values()) > 1

    @lazy
    def cover_all(self) -> bool:
        """Whether each of the first meets each of the second."""
        return len(set(self.pairs)) == len(self.first.distinct) * len(self.second.distinct)

    @lazy
    def cover_others(self) -> bool:
        """Whether each meets every other, in both orders."""
        count = len(self.first.distinct | self.second.distinct)
        return len({(a, b) for a, b in self.pairs if a != b}) == count * (count - 1)

    @property
    def have_a_subject(self) -> bool:
        """As in "player, opponent", where a result is the player's."""
        return not OPPONENTS.isdisjoint(words_of(self.second.name))

    @property
    def are_paired(self) -> bool:
        """Whether their headings name the same thing for each side."""
        (one, other), stems = self.names, {*map(stem_of, self.names)}
        if self.have_a_subject:
            return len(stems) == 1 or (stem_of(other) <= ENTRANTS and stem_of(one) <= ENTRANTS)
        return len(stems) == 1 and one != other and bool(one and other)


def likely_sides(columns: Sequence[Column]) -> list[Sides]:
    named = [c for c in columns if c.topic in _MAY_NAME and c.is_text and not _are_results(c)]
    if not columns[0].repeats:  # a matrix of words has a column for each row's label
        named = [c for c in named if not c.at or folded(c.name) not in columns[0].distinct]
    texts = [*_pairs(named[:_MOST_TRIED])]
    found = [one for one in texts if one.share_names]
    found = found or [one for one in texts if one.are_paired and _are_entrants(one)]
    if any(one.are_paired for one in found):
        found = [Sides(one.first, one.second, 0 if one.are_paired else MARGIN) for one in found]
    found += _winners_and_losers(columns, len(named))
    found += [Sides(one.first, one.second, MARGIN if found else 0) for one in _numbered(columns)]
    found = found or [one for one in texts if _form_a_table(one)]
    found = found or [*_seeded(columns)]
    return _in_each_state(columns, found) + found


def _pairs(columns: Sequence[Column]) -> Iterator[Sides]:
    for one, other in combinations(columns, 2):
        if one.keys != other.keys:
            said = side_in(one.name), side_in(other.name)
            is_swapped = said == (1, 0) or (said == (1, None) and Sides(other, one).have_a_subject)
            yield Sides(other, one) if is_swapped else Sides(one, other)


def _are_results(column: Column) -> bool:
    """Entrants may be called A and B, but not all of them W and L, or true and false."""
    return all(map(is_outcome_word, column.distinct)) and not column.distinct.isdisjoint(
        {"w", "win", "won", "draw", "tie", "true", "false", "yes", "no"}
    )


def _are_entrants(sides: Sides) -> bool:
    return stem_of(sides.first.name) <= ENTRANTS or sides.names_repeat


def _form_a_table(sides: Sides) -> bool:
    """Whether the columns cross, as agents and tasks do. A name and its team do not."""
    counts = len(sides.first.distinct), len(sides.second.distinct)
    holds_players = not sides.repeat and any(
        len(side.distinct) == 2 and are_players(*side.distinct)
        for side in (sides.first, sides.second)
    )
    is_crossed = len(set(sides.pairs)) > max(counts) or (min(counts) == 1 and sides.repeat)
    return is_crossed and sides.names_repeat and not holds_players


def _winners_and_losers(columns: Sequence[Column], others: int) -> Iterator[Sides]:
    winners, losers = (
        [column for column in columns if column.topic == topic and is_plain(column.name)]
        for topic in ("winner", "loser")
    )
    for winner in winners:
        holds_sides = others > 1 and all(map(is_outcome_word, winner.distinct))
        for loser in losers if not holds_sides else ():
            if winner.is_text == loser.is_text:
                yield Sides(winner, loser, 0 if winner.is_text else MARGIN)


def _numbered(columns: Sequence[Column]) -> Iterator[Sides]:
    """Entrants that are known by numbers. A matrix has such columns too, so it takes two of: their
    headings, a result, and the way that they come up."""
    results = [c.name for c in columns if c.topic in _RESULTS and c.topic != "draws"]
    has_result = any(len(word) > 2 for name in results for word in words_of(name))
    has_result = has_result or any(column.topic == "record" for column in columns)
    has_result = has_result or {"w", "l"} <= {name.lower() for name in results}
    headed = [c for c in columns if c.topic in _MAY_NAME and c.name]
    if len(headed) > _MOST_TRIED:
        headed = [column for column in headed if stem_of(column.name) <= ENTRANTS]
    stems = Counter(stem_of(column.name) for column in headed)
    headed = [c for c in headed if stems[stem_of(c.name)] < 3 or (has_result and len(headed) < 9)]
    for one in _pairs([column for column in headed[:_MOST_TRIED] if column.are_counts]):
        are_headed = one.are_paired and stem_of(one.first.name) <= ENTRANTS
        are_headed = are_headed and (has_result or min(map(len, one.names)) > 1)
        take_turns = _take_turns(one)
        is_decided = has_result or (take_turns and any(_picks_one(one, c) for c in headed))
        is_striking = take_turns and len(headed) < 7
        is_striking = is_striking and (_chance_of_no_tie(one) < _RARE or _are_ids(one, headed))
        if one.share_names and is_decided + are_headed + take_turns + is_striking > 1:
            yield one


def _are_ids(sides: Sides, columns: Sequence[Column]) -> bool:
    """Whether they share a few scattered numbers, which no other column has."""
    ids = sides.first.values | sides.second.values
    others = [column for column in columns if column not in (sides.first, sides.second)]
    are_own = bool(others) and all(ids.isdisjoint(column.values) for column in others)
    return are_own and len(sides.pairs) >= _BEYOND_CHANCE and max(ids) - min(ids) > 5 * len(ids)


def _chance_of_no_tie(sides: Sides) -> float:
    """The chance that two independent columns with these values are never equal in a row."""
    first, second, count = Counter(sides.first.keys), Counter(sides.second.keys), len(sides.pairs)
    return (1 - sum(first[key] * second[key] for key in first) / count**2) ** count


def _picks_one(sides: Sides, column: Column) -> bool:
    """Whether it always holds one of the two, by more than chance."""
    if column in (sides.first, sides.second) or len(sides.pairs) < _BEYOND_CHANCE:
        return False
    cells = zip(column.keys, sides.pairs, strict=True)
    return all(key in pair or is_draw(key) for key, pair in cells)


def _take_turns(sides: Sides) -> bool:
    """Whether a few values come up on both sides, and never meet themselves."""
    first, second = sides.first.distinct, sides.second.distinct
    are_few = 2 < len(first | second) <= len(sides.pairs) and sides.first.repeats
    return are_few and 2 * len(first & second) >= len(first) and all(a != b for a, b in sides.pairs)


def _seeded(columns: Sequence[Column]) -> Iterator[Sides]:
    """Runs of a grid, whose settings may be numbers."""
    if any(column.topic == "seed" and is_plain(column.name) for column in columns):
        settings = [column for column in columns if column.topic == "" and column.repeats]
        yield from (one for one in _pairs(settings[:2]) if one.cover_all and one.repeat)


def _in_each_state(columns: Sequence[Column], found: Sequence[Sides]) -> list[Sides]:
    """The actions in a table that opens with states or types, and has a whole game for each.
    Actions that are numbers would be missed, and the states taken for a player's."""
    states = [*takewhile(lambda column: is_state(column.name), columns)]
    if not states and not found and columns[0].is_text:
        states = [columns[0]]
    actions, rest = columns[len(states) : len(states) + 2], columns[len(states) + 2 :]
    if not (states and rest and all(c.topic == "" and len(c.distinct) > 1 for c in actions)):
        return []
    if any({one.first, one.second}.isdisjoint(states) for one in found):
        return []
    lines = [*zip(*(column.keys for column in (*states, *actions)), strict=True)]
    sides, parts = Sides(actions[0], actions[1]), len({line[:-2] for line in lines})
    distinct = len({*lines})
    if len(lines) < SAMPLED // 4:
        is_whole = len(lines) == distinct == parts * len({*sides.pairs}) and sides.cover_all
    else:  # only a sample, which may hold a line twice
        is_whole = distinct > 0.9 * len(lines) and sides.repeat
        is_whole = is_whole and all(2 * len(column.distinct) < distinct for column in actions)
    return [sides] if is_whole and parts > 1 else []
