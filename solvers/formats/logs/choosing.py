"""Taking the plan that stands out, or else asking."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress

from solvers.core.errors import Choice, InvalidInput
from solvers.core.limits import DEFAULT_LIMITS
from solvers.formats.logs.columns import Column, columns_named, is_blank
from solvers.formats.logs.numbers import games_column, number_plans, score_columns
from solvers.formats.logs.parts import find_several_games
from solvers.formats.logs.plan import GUESS, MOST_RESULTS, SURE, Plan
from solvers.formats.logs.records import Records
from solvers.formats.logs.scoring import Scorer, Unreadable
from solvers.formats.logs.sides import Sides, likely_sides
from solvers.formats.logs.winners import winner_plans
from solvers.formats.options import ReadOptions, choices_for
from solvers.formats.tables.doubt import MARGIN
from solvers.formats.tables.headings import RESULT_TOPICS, is_plain, is_state, side_in, words_of
from solvers.formats.tables.notation import POINT
from solvers.formats.tables.states_and_runs import SeveralGames

_NAMING = "name the columns with entrants, results and scoring"
_COMMAS = {"decimal": "comma"}
_NO_LOG = choices_for("layout", single="one matrix, and no log")
_MOST_WEIGHED = 12


def chosen_plan(
    records: Records, columns: Sequence[Column], options: ReadOptions, is_sure: bool
) -> Plan | None:
    """None if the table is no log. If it `is_sure` to be one, that is an error."""
    all_sides = [_given_sides(columns, options)] if options.entrants else likely_sides(columns)
    if options.results:
        results = columns_named(options.results, columns, "results")
        others = [one for one in all_sides if not {one.first, one.second} & {*results}]
        all_sides = others or all_sides
    plans = [plan for sides in all_sides for plan in _plans(sides, columns, options)]
    plans.sort(key=_doubt)
    if not all_sides:
        _refuse_half_a_log(columns)
    if not is_sure and not (all_sides and _is_log(all_sides[0], plans, columns, options)):
        return None
    if not all_sides:
        raise InvalidInput(f"no two columns could be told to name the entrants; {_NAMING}")
    rivals = _rivals(plans)
    # Whoever sets `scoring` has said what becomes of the lines of a pair.
    several = [
        None if options.scoring else find_several_games(records, plan, columns) for plan in rivals
    ]
    return _take_or_ask(rivals, several, all_sides[0], options)


def _refuse_half_a_log(columns: Sequence[Column]) -> None:
    """Wins and losses beside one column of repeating names are a log that lacks the opponents."""
    if {"wins", "losses"} <= {
        column.topic for column in columns if is_plain(column.name) and column.are_counts
    }:
        for column in columns[:_MOST_WEIGHED]:
            if column.is_text and column.repeats:
                raise InvalidInput(
                    f"it has wins and losses, but only {column} seems to hold names; {_NAMING}",
                    _NO_LOG,
                )


def _doubt(plan: Plan) -> float:
    return plan.doubt + plan.sides.doubt


def _given_sides(columns: Sequence[Column], options: ReadOptions) -> Sides:
    named = [*filter(None, columns_named(options.entrants or "", columns, "entrants"))]
    if len(set(named)) != 2 or len(named) != 2:
        raise InvalidInput("entrants takes two different columns, as in entrants=white,black")
    return Sides(named[0], named[1])


def _plans(sides: Sides, columns: Sequence[Column], options: ReadOptions) -> list[Plan]:
    """The plans that the sample suggests, and that the options allow or spell out."""
    others = [column for column in columns if column not in (sides.first, sides.second)]
    results = tuple(columns_named(options.results or "", columns, "results"))
    weights = columns_named(options.weights or "", columns, "weights")[0]
    codes = tuple(map(str.strip, options.codes.split(","))) if options.codes else ()
    if len(codes) not in (0, 2, 3):
        raise InvalidInput("codes takes what stands for the first, the second and perhaps a draw")
    used = [c for c in results if c in others] if options.results else others
    plans = [*_suggested(sides, [c for c in used if c is not weights], bool(options.results))]
    plans = [plan for plan in plans if options.scoring in (None, plan.scoring)]
    if options.results:
        plans = [plan for plan in plans if _trimmed(plan.results) == results]
        scoring = options.scoring or ("winner" if codes else None)
        if scoring and (codes or not any(plan.codes for plan in plans)):
            if not 1 <= len(results) <= MOST_RESULTS[scoring] or not any(results[:2]):
                raise InvalidInput(f"results has too many columns, or too few, for {scoring}")
            if scoring != "wins" and None in results:
                raise InvalidInput(f"results has a blank, which scoring={scoring} cannot use")
            plans = [Plan(sides, scoring, results, SURE)]
    if codes:
        plans = [p._replace(codes=codes) for p in plans if p.scoring in ("winner", "loser")]
    return [plan._replace(weights=weights or plan.weights) for plan in plans]


def _trimmed(results: tuple[Column | None, ...]) -> tuple[Column | None, ...]:
    return results if results[-1] else _trimmed(results[:-1])


def _suggested(sides: Sides, others: Sequence[Column], are_given: bool) -> Iterator[Plan]:
    if sides.first.topic == "winner":
        draws = [column for column in others if column.topic == "draws" and column.are_flags]
        plans = [Plan(sides, "wins", (None, None, column), SURE) for column in draws[:1]]
        yield from plans or _weighted(Plan(sides, "winner", (sides.first,), SURE), others)
        return
    for column in others:
        for plan in winner_plans(sides, column):
            yield from _weighted(plan, others)
    yield from number_plans(sides, others, are_given)
    if sides.share_names and not any(column.topic in RESULT_TOPICS for column in others):
        for column in (sides.first, sides.second):
            yield from _weighted(Plan(sides, "winner", (column,), GUESS + 1), others)


def _weighted(plan: Plan, others: Sequence[Column]) -> Iterator[Plan]:
    """The plan, weighted by a column of counts if there is one and no record comes twice."""
    games, records = games_column(others), [*zip(*(c.keys for c in plan.columns), strict=True)]
    if not games or plan.scoring == "wins" or len(set(records)) < len(records):
        yield plan
        return
    yield plan._replace(weights=games)
    if not {"n", "count", "counts"} & set(words_of(games.name)):
        yield plan


def _is_log(
    sides: Sides, plans: Sequence[Plan], columns: Sequence[Column], options: ReadOptions
) -> bool:
    """A plain list of payoffs, with a line for each cell, is left to the reader of tables."""
    sides = plans[0].sides if plans else sides
    likely = plans[0] if plans and plans[0].doubt < GUESS else None
    others = [column for column in columns if column not in (sides.first, sides.second)]
    has_result = any(c.topic in RESULT_TOPICS and is_plain(c.name, sides.names) for c in others)
    if likely and likely.scoring != "mean":
        return not _lists_payoffs(likely) and (sides.names_repeat or _is_headed(sides, likely))
    if not (sides.first.is_text or has_result or sides.repeat or likely):
        return False
    if not sides.names_repeat:
        return sides.are_paired and (has_result or bool(likely))
    is_list = sides.cover_others or sides.cover_all or not sides.share_names or options.missing
    if sides.repeat or not is_list or any(column.topic == "winner" for column in others):
        return True
    if likely and likely.weights and not any(c.may_hold_pairs for c in likely.columns[2:]):
        return True
    numeric = [c for c in others if c.values and not c.is_numbering and c.topic != "games"]
    if is_state(sides.first.name) and len(numeric) == 2 and not numeric[0].topic:
        return False  # it may be a matrix for each state, with an action called "fold"
    return len(numeric) > 2 or len(score_columns(sides, numeric)) < len(numeric)


def _lists_payoffs(plan: Plan) -> bool:
    """Whether what could be the results of matches are one number for each cell of a matrix."""
    sides, results = plan.sides, [*filter(None, plan.results)]
    if sides.repeat or len(sides.pairs) < 4 or plan.weights or not all(c.values for c in results):
        return False
    if len(results) > 1:
        return sides.cover_all and all(column.topic in ("score", "goals") for column in results)
    if results[0].topic in ("winner", "loser") or side_in(results[0].name, sides.names):
        return False
    values = dict(zip(sides.pairs, results[0].numbers, strict=True))
    are_opposed = all(value == -(values.get((b, a)) or 0) for (a, b), value in values.items())
    return sides.cover_all or (sides.cover_others and are_opposed)


def _is_headed(sides: Sides, plan: Plan) -> bool:
    """Whether the headings show it to be a log, though the names do not repeat on both sides."""
    if sides.are_paired or plan.scoring in ("winner", "loser", "higher"):
        return True
    recur = sides.share_names or sides.first.repeats or sides.second.repeats
    return plan.doubt == SURE and (recur or sides.first.topic == "winner")


def _rivals(plans: list[Plan]) -> list[Plan]:
    """The likeliest plan, and those that make another game and are nearly as likely."""
    distinct: dict[Hashable, Plan] = {}
    is_alone = len(plans) == 1 or (plans and _doubt(plans[1]) >= _doubt(plans[0]) + MARGIN)
    for plan in plans[:1] if is_alone and plans[0].doubt < GUESS else plans[:_MOST_WEIGHED]:
        distinct.setdefault(None if len(plans) == 1 else _outcome(plan), plan)
    offered = [*distinct.values()]
    return [plan for plan in offered if _doubt(plan) < _doubt(offered[0]) + MARGIN]


def _take_or_ask(
    rivals: list[Plan], several: list[SeveralGames | None], sides: Sides, options: ReadOptions
) -> Plan:
    choices = [_choice(*one, options) for one in zip(rivals, several, strict=True)]
    causes = [(plan, one) for plan, one in zip(rivals, several, strict=True) if one]
    causes.sort(key=lambda cause: any(map(is_state, cause[0].sides.names)))  # a state is no entrant
    merged = causes[0][1] if causes else None
    if len(rivals) == 1 and (rivals[0].doubt < GUESS or options.results or options.scoring):
        if merged:
            raise InvalidInput(merged.question(rivals[0].scoring), choices)
        return rivals[0]
    if not sides.repeat and not sides.share_names and not options.entrants:
        choices[5:] = choices_for(
            "layout",
            single="one matrix, in which both names make up a row's label",
            rows="two rows for each action, one for each player",
            blocks="two matrices, one for each player",
        )
    elif not sides.first.is_text and not options.entrants:
        choices[7:] = _NO_LOG
    met = f"{sides.first} and {sides.second} seem to say who met"
    if merged:
        met = f"{merged.cause}; {merged.remedy}, unless you want the average. Besides, {met}"
    if not rivals:
        raise InvalidInput(f"{met}, but no column says who won; {_NAMING}", choices)
    ways = ", or ".join(
        " ".join(f"{name}={value[:60]}" for name, value in plan.options.items()) + f" ({plan})"
        for plan in rivals[:2]
    )
    raise InvalidInput(f"{met}, but how to score them is ambiguous; set {ways}", choices)


def _choice(plan: Plan, several: SeveralGames | None, options: ReadOptions) -> Choice:
    if not several:
        return {"label": str(plan), "options": plan.options}
    label = f"the average over {several.averaged}: {plan}"
    if not options.decimal and all(column.may_hold_pairs for column in plan.columns[2:]):
        return {"label": f"{label}, in decimal commas", "options": plan.options | _COMMAS}
    return {"label": label, "options": plan.options}


def _outcome(plan: Plan) -> Hashable:
    """The same for two plans that make one game of the sample, under whatever names."""
    scorer, numbers, outcome = Scorer(plan, POINT, DEFAULT_LIMITS), dict[str, int](), []
    for cells in zip(*(column.cells for column in plan.columns), strict=True):
        score = None
        with suppress(Unreadable):
            score = None if is_blank(cells[0]) else scorer(cells)
        if score:
            places = sorted(zip(score, cells[:2], strict=False), key=lambda place: place[0])
            named = [(points, numbers.setdefault(name, len(numbers))) for points, name in places]
            outcome.append((frozenset(named), score[2]))
    return plan.scoring == "mean" and plan.results, *outcome
