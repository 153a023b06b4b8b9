"""From a job to its view."""

from functools import partial

from .claims import claim_of, ending_of, optimality_of, summary_of, unrefined_note
from .lists import listing_of
from .model import Document, Table, View
from .profiles import played, tables_of
from .ratings import charts_of
from .words import (
    SIDES,
    action_name,
    in_one_style,
    is_matrix,
    listed,
    payoff_noun,
    short_fraction,
)

_ZERO_SUM = "Only one matrix was given, so the game was read as zero-sum."
_ONE_PLAN = "Strategies that differ only where a player's own moves never lead count as one."


def view_of(job: Document) -> View:
    """A profile alone is shown as a job that has only `best` and the game's names."""
    verdict, notes = claim_of(job).verdict, [*(job.get("notes") or ())]
    if note := unrefined_note(job):
        notes.append(note)
    if job.get("assumed_zero_sum") and not any("zero-sum" in note for note in notes):
        notes.append(_ZERO_SUM)
    headline = summary = verdict
    if job.get("algorithm"):
        headline, summary = f"{ending_of(job)}: {verdict}", summary_of(job)
    view = View(headline, summary, optimality_of(job), [], None, [], notes)
    if job.get("equilibria") is not None:
        by_sets = "subgame perfect" in (job.get("covers") or "")
        moves_twice = any(len(own) > 1 for own in job.get("information_sets") or ())
        sentences = [_ONE_PLAN] if moves_twice and job["equilibria"] and not by_sets else []
        return view._replace(sentences=sentences, listing=listing_of(job))
    if job.get("ratings"):
        return view._replace(charts=charts_of(job))
    if job["best"]:
        return view._replace(tables=tables_of(job, job["best"]))
    tables = (table(job, job[field]) for field, table in _OTHER_TABLES.items() if job.get(field))
    return view._replace(tables=[*tables])


def _title(job: Document, answer: Document) -> str:
    payoffs = listed([*map(short_fraction, answer["exact_payoffs"])])
    return f"{payoff_noun(job).capitalize()}s {payoffs}"


def _advice(job: Document, correlated: Document) -> Table:
    cells, joint = correlated["cells"], " with " if is_matrix(job) else ", "

    def name(at: int) -> str:
        return joint.join(action_name(job, *choice) for choice in enumerate(cells[at][:-1]))

    return Table(_title(job, correlated), played(name, in_one_style(one[-1] for one in cells)))


def _commitment(job: Document, answer: Document) -> Table:
    leader = SIDES.index(answer["leader"])
    response = action_name(job, 1 - leader, answer["response"])
    return Table(
        _title(job, answer),
        played(partial(action_name, job, leader), in_one_style(answer["commitment"])),
        lead=f"The {SIDES[leader]} player commits to",
        closing=f"The {SIDES[1 - leader]} player responds with {response}",
    )


_OTHER_TABLES = {"correlated": _advice, "stackelberg": _commitment}
