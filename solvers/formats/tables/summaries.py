"""Rows and columns that sum up the others, and are no actions."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from solvers.core.errors import quoted
from solvers.core.labelled import folded
from solvers.formats.tables.cells import is_text
from solvers.formats.tables.doubt import MARGIN, SLIGHT
from solvers.formats.tables.frame import COLUMNS, ROWS, Frame, head_and_tail
from solvers.formats.tables.label_evidence import are_alike
from solvers.formats.tables.notation import Notation, approximately

_SUMMARY = re.compile(
    r"(?i)\b(totals?|sum|average|avg|mean|median|overall|minimum|maximum|maximin|minimax|margin|"
    r"(row|col|column)[ _]?(min|max)\w*|win[ _]?(rate|%)|gesamt|summe|moyenne|promedio)(\b|$)"
)
_STATISTIC = re.compile(  # each could also name an action
    r"(?i)min|max|all|rank|score|points|games|matches|played|count|wins|losses|elo|rating|wr|"
    r"share|popularity|frequency|worst|best|worst case|σ|Σ"
)
_MOST_EXTRAS = 3


def is_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(label))


def without_summaries(
    frame: Frame, notation: Notation, option: str | None
) -> Iterator[tuple[str, Frame]]:
    """The frame with them and without, under the value of the option that asks for each."""
    suspects = [_suspects(frame, axis, notation) for axis in (ROWS, COLUMNS)]
    if not any(suspects):
        yield "keep", frame
        return
    is_sure = min(count for axis in suspects for count in axis.values()) > 1
    names = " and ".join(
        f"{side} {quoted(labels[at]) if labels else at + 1}"
        for side, labels, found in zip(("row", "column"), frame.labels, suspects, strict=True)
        for at in sorted(found)[:_MOST_EXTRAS]
    )
    kept = frame.doubted(0 if option else MARGIN if is_sure else SLIGHT)
    yield "keep", kept.doubted(0, f"Played as actions, though like summaries: {names}.")
    for axis, found in enumerate(suspects):
        if found:
            frame = frame.only(axis, [at for at in range(frame.shape[axis]) if at not in found])
    yield "drop", frame.doubted(0, f"Left out as summaries: {names}; summaries=keep plays them.")


def _suspects(frame: Frame, axis: int, notation: Notation) -> Counter[int]:
    """How many kinds of evidence there are against each line."""
    count, labels = frame.shape[axis], frame.labels[axis] or []
    facing = frame.labels[1 - axis] or []
    named, opposite = _named(labels, facing), _named(facing, labels)
    evidence = Counter(named)
    actions = {folded(label) for at, label in enumerate(facing) if at not in opposite}
    extras = [at for at, label in enumerate(labels) if folded(label) not in actions]
    if len(actions) > 1 and len(labels) - len(extras) == len(actions) and not are_alike(labels):
        few = len(set(extras) - set(evidence)) <= min(_MOST_EXTRAS, len(actions) - 1)
        evidence.update(at for at in extras if few or at in evidence)
    if axis == COLUMNS and not any(map(is_text, facing)):  # the rows' names are no summary
        evidence = Counter({at: n for at, n in evidence.items() if not _holds_names(frame, at)})
    others = [at for at in range(count - 1) if at not in evidence]
    for at in {*evidence, count - 1} if notation.form == "single" and len(others) > 1 else ():
        rest = others if at == count - 1 or count - 1 in evidence else [*others, count - 1]
        if _is_computed(frame, axis, at, rest, notation, is_named=at in named):
            evidence[at] += 1
    return evidence if len(evidence) < count else Counter()


def _holds_names(frame: Frame, column: int) -> bool:
    return all(map(is_text, head_and_tail(frame.line(COLUMNS, column))))


def _named(labels: Sequence[str], facing: Sequence[str]) -> set[int]:
    """Those at either end with a summary's name."""
    found = set()
    for order in (range(len(labels)), range(len(labels) - 1, -1, -1)):
        for at in order:
            name = labels[at]
            if not (_SUMMARY.search(name) or (_STATISTIC.fullmatch(name) and name not in facing)):
                break
            found.add(at)
    return found


def _is_computed(
    frame: Frame, axis: int, at: int, others: list[int], notation: Notation, is_named: bool
) -> bool:
    """Whether a line is the sum, mean, least or greatest of the others, by more than chance."""
    rules, seen = {"sum", "mean", "mean of opponents", "min", "max"}, []
    crossing = frame.labels[1 - axis]
    for across in head_and_tail(range(frame.shape[1 - axis])):
        if crossing and _SUMMARY.search(crossing[across]):
            continue
        cells = frame.line(1 - axis, across)
        given, *values = (approximately(cells[i], notation) for i in (at, *others))
        known = [value for value in values if value is not None]
        rivals = [v for i, v in zip(others, values, strict=True) if v is not None and i != across]
        if given is None or not rivals:
            return False
        slack = _last_digit(cells[at]) * (0.51 if is_named or "." in cells[at] else 1e-6)
        results = {"sum": sum(known), "min": min(known), "max": max(known)}
        results |= {"mean": fmean(known), "mean of opponents": fmean(rivals)}
        if not (rules := {rule for rule in rules if abs(results[rule] - given) <= slack}):
            return False
        seen.append(given)
    if is_named:
        return len(seen) > 1
    return len(set(seen)) > 2 and bool(rules - {"min", "max"} or 3 < min(frame.shape) < 16)


def _last_digit(cell: str) -> float:
    decimals = re.search(r"[.,](\d{1,12})", cell)
    return 10.0 ** -(len(decimals[1]) if decimals else 0) / (100 if "%" in cell else 1)
