"""Taking the reading that stands out, or else asking."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from solvers.core.errors import Choice, InputTooLarge, InvalidInput, quoted
from solvers.core.labelled import Labelled, aligned
from solvers.core.limits import Limits
from solvers.formats.contents import Contents, Matrix
from solvers.formats.options import ReadOptions
from solvers.formats.tables.description import describe, notes_on
from solvers.formats.tables.doubt import GRAVE, MALFORMED, MARGIN, SLIGHT
from solvers.formats.tables.drafts import Draft, drafts
from solvers.formats.tables.grid import Grid
from solvers.formats.tables.matchups import is_patterned
from solvers.formats.tables.payoffs import MissingPayoff, PayoffReader
from solvers.formats.tables.player_names import order_in_pairs
from solvers.formats.tables.several_games import (
    refuse_possible_pairs,
    refuse_stacked_pairs,
    two_games,
)

_OBEYED = frozenset({"decimal", "labels", "layout", "shape", "summaries"})
_USUAL = {"point", "single", "keep"}
_MOST_TRIED = 16


class Reading(NamedTuple):
    doubt: float
    draft: Draft
    matrices: list[Matrix]
    notes: list[str]

    def is_same_game(self, other: "Reading") -> bool:
        return len(self.matrices) == len(other.matrices) and all(
            one.payoffs.equals(two.payoffs)
            for one, two in zip(self.matrices, other.matrices, strict=True)
        )


class Failure(NamedTuple):
    doubt: float
    error: InvalidInput


def read_grids(grids: Sequence[Grid], limits: Limits, options: ReadOptions) -> Contents:
    readings, failures = _tried(grids, limits, options)
    best, worst = _favouring_patterns(readings), min(failures, key=_doubt, default=None)
    if worst and not (best and worst.doubt >= best[0].doubt + SLIGHT):
        offered = [reading for reading in best if reading.doubt < worst.doubt + GRAVE]
        raise _with_alternatives(worst.error, _choices(offered, []))
    rivals = [reading for reading in best if reading.doubt < best[0].doubt + MARGIN]
    if len(rivals) > 1:
        choices = _choices(rivals, rivals)
        raise InvalidInput(f"{_dispute(*rivals[:2])} is ambiguous; set {_advice(choices)}", choices)
    taken = best[0]
    if not options.layout:
        refuse_stacked_pairs(taken.draft)
        if not options.decimal:
            refuse_possible_pairs(taken.draft, taken.matrices)
    notes = [*notes_on(taken.draft), *taken.notes]
    is_close = len(best) > 1 and best[1].doubt <= taken.doubt + MARGIN
    if is_close and len(notes) == 1 and best[1].draft.notation != taken.draft.notation:
        notes.append(f"For another reading, set {_advice(_choices(best[1:2], best[:2]))}.")
    return Contents(taken.matrices, "this table", notes, _OBEYED | set(taken.draft.grid.options))


def _doubt(outcome: Reading | Failure | Draft) -> float:
    return outcome.doubt


def _tried(
    grids: Sequence[Grid], limits: Limits, options: ReadOptions
) -> tuple[list[Reading], list[Failure]]:
    """Drafts are tried on every cell in order of doubt, while they could still matter."""
    given, waiting, failures = options.given(), [], []
    for grid in grids:
        try:
            waiting += [
                draft
                for draft in drafts(grid, limits, options)
                if all(given.get(name, value) == value for name, value in draft.options.items())
            ]
        except InputTooLarge:
            raise
        except InvalidInput as error:
            penalty = MALFORMED + 2 * GRAVE if options.labels else MALFORMED
            failures.append(Failure(grid.doubt + penalty, error))
    if not waiting and not failures:
        asked = " and ".join(f"{name}={given[name]}" for name in sorted(_OBEYED & given.keys()))
        raise InvalidInput(f"no reading of the table fits {asked or 'its shape'}")
    readings: list[Reading] = []
    for draft in sorted(waiting, key=_doubt)[:_MOST_TRIED]:
        least_failure = min(map(_doubt, failures), default=float("inf"))
        if draft.doubt > min([least_failure + GRAVE, *(r.doubt + MARGIN for r in readings)]):
            break
        if draft.is_malformed and draft.doubt >= least_failure:
            continue
        if len(draft.frames) == 2 and draft.notation.form == "pairs":
            failures.append(Failure(draft.doubt + SLIGHT, two_games(draft)))
            continue
        try:
            readings.append(_read(draft, limits, options))
        except InputTooLarge:
            raise
        except InvalidInput as error:
            # A known mistake is in the doubt already, and a gap casts no doubt on the reading.
            penalty = 0 if draft.is_malformed or isinstance(error, MissingPayoff) else MALFORMED
            failures.append(Failure(draft.doubt + penalty, error))
    return readings, failures


def _read(draft: Draft, limits: Limits, options: ReadOptions) -> Reading:
    matrices, notes = [], []
    for frame in draft.frames:
        if frame.mistake:
            raise InvalidInput(frame.mistake)
    for frame in draft.frames:
        reader = PayoffReader(frame, draft.notation, options.missing, limits)
        numbers = reader.read()
        names = [frame.titles]
        if len(numbers) == 2:
            order = order_in_pairs([*frame.titles, *draft.leftovers], frame.players)
            names = [(name,) if name else () for name in order]
        for payoffs, titles in zip(numbers, names, strict=True):
            matrices.append(Matrix(payoffs, *frame.labels, titles, frame.players, reader.counts))
        notes += reader.notes
    if len(draft.frames) == 2:
        aligned(*(Labelled(*matrix[:3]) for matrix in matrices), renaming=False)  # or raise
    return Reading(draft.doubt, draft, matrices, notes)


def _favouring_patterns(readings: list[Reading]) -> list[Reading]:
    """One reading for each game, the likeliest first. A symmetric or constant-sum pattern breaks
    a tie, since a misreading does not make one. Dropping a real action as a summary may."""
    distinct: list[Reading] = []
    for reading in sorted(readings, key=_doubt):
        if not any(map(reading.is_same_game, distinct)):
            distinct.append(reading)
    close = [r for r in distinct if r.doubt < distinct[0].doubt + MARGIN]
    if len(close) > 1 and len({reading.draft.options["summaries"] for reading in close}) == 1:
        patterned = [r for r in close if is_patterned([m.payoffs.floats for m in r.matrices])]
        if len(patterned) == 1:
            least, taken = distinct[0].doubt, patterned[0]
            others = [
                r._replace(doubt=max(r.doubt, least + MARGIN)) for r in distinct if r is not taken
            ]
            return [taken._replace(doubt=least), *others]
    return distinct


def _choices(offered: list[Reading], among: list[Reading]) -> list[Choice]:
    """Each with the fewest options that tell it from the others."""
    choices: list[Choice] = []
    for reading in offered:
        own = reading.draft.options
        others = [other.draft.options for other in among if other is not reading]
        differing = [name for name in own if any(other.get(name) != own[name] for other in others)]
        names = sorted(differing, key=lambda name: own[name] in _USUAL)
        if all(other | {"shape": ""} != own | {"shape": ""} for other in others):
            names = [name for name in names if name != "shape"]  # it says the least
        subsets = (one for size in range(len(names)) for one in combinations(names, size + 1))
        enough = next((one for one in subsets if _tell_apart(one, own, others)), None)
        asked = enough or [
            n for n in own if own[n] not in _USUAL and n not in ("delimiter", "shape")
        ]
        label = describe(reading.draft, differing or list(asked))
        choices.append({"label": label, "options": {name: own[name] for name in asked}})
    return choices


def _tell_apart(names: Sequence[str], own: dict[str, str], others: list[dict[str, str]]) -> bool:
    return all(any(other.get(name) != own[name] for name in names) for other in others)


def _with_alternatives(error: InvalidInput, choices: list[Choice]) -> InvalidInput:
    if error.choices or not choices:
        return InvalidInput(str(error), error.choices)
    return InvalidInput(f"{error}; or set {_advice(choices[:1])}", choices)


def _advice(choices: list[Choice]) -> str:
    return ", or ".join(
        " and ".join(f"{name}={value}" for name, value in choice["options"].items())
        + f" ({choice['label']})"
        for choice in choices[:4]
    )


def _dispute(one: Reading, other: Reading) -> str:
    """What two readings disagree on, as the subject of "… is ambiguous"."""
    ours, theirs = one.draft.frames[0], other.draft.frames[0]
    if ours.shape == theirs.shape and ours.rows[0].unit:
        for row, column, cell in ours.sample():
            if one.draft.notation.read(cell) != other.draft.notation.read(cell):
                return f"{ours.rows[row].place(ours.columns[column])}, {quoted(cell)},"
    if one.draft.options["summaries"] != other.draft.options["summaries"]:
        return "a row or column looks like a summary, which"
    if one.draft.options["labels"] != other.draft.options["labels"]:
        return "whether the first row or column is labels"
    return "the table's layout"
