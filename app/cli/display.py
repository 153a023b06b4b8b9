"""What `anynash solve` shows a person."""

from collections.abc import Iterator
from typing import Any

from app.cli.flags import with_flags
from app.cli.general import general_lines
from app.cli.ranking import ranking_lines
from app.cli.text import (
    columns,
    counted,
    in_one_style,
    listed,
    print_lines,
    printable,
    short_fraction,
    wrapped,
)

Document = dict[str, Any]
_SIDES = ("row", "column")
_MOST_LISTED, _SAMPLE = 20, 5
_ENDINGS = {
    "target": "Reached the target",
    "deadline": "Stopped at the deadline",
    "budget": "Stopped at its limit",
    "output_limit": "The output reached its limit",
    "exhausted": "This algorithm can go no further",
    "cancelled": "Interrupted",
    "error": "Failed",
    "equilibrium": "Solved",
}


def print_job(job: Document) -> None:
    best, answer = job["best"], job.get("correlated") or job.get("stackelberg")
    effort = f"{counted(job['steps'], 'step')}, {job['elapsed_s']:.2g} s"
    effort += f", found by {best['found_by']}" if best and "equilibria" not in job else ""
    ending = "Solved" if job.get("complete") else _ENDINGS[job["stop_reason"]]
    if job["algorithm"] == "ratings" and job["stop_reason"] == "exhausted":
        ending = "Rated"
    lines = [f"{ending}: {_standing(job, best or answer)} ({effort})"]
    if "optimal" in (answer or job):
        is_rated = job["algorithm"] == "max-entropy"
        goal = "the one of greatest entropy" if is_rated else "the best there is"
        lines.append(f"It is {'' if (answer or job)['optimal'] else 'not known to be '}{goal}.")
    if job.get("form", "bimatrix") != "bimatrix":
        lines += general_lines(job)
    elif "equilibria" in job:
        lines += _list_lines(job)
    elif "ratings" in job:
        lines += ranking_lines(job)
    elif best:
        lines += _profile_lines(job, best)
    elif answer:
        lines += ["", "Payoffs " + " and ".join(map(short_fraction, answer["exact_payoffs"]))]
        lines += _cell_lines(job, answer) if "cells" in answer else _commitment_lines(job, answer)
    notes = [*map(with_flags, job["notes"])]
    if job["assumed_zero_sum"] and not any("zero-sum" in note for note in notes):
        notes.append("Only one matrix was given, so the game was read as zero-sum.")
    print_lines([*lines, *[""] * bool(notes), *notes])


def _standing(job: Document, answer: Document | None) -> str:
    if "equilibria" in job:
        count = counted(
            len(job["equilibria"]),
            *(
                ["pure equilibrium", "pure equilibria"]
                if job.get("form") == "n-player"
                else ["equilibrium", "equilibria"]
            ),
        )
        if any(component["equilibria"][1:] for component in job["components"]):
            count += " and the mixes " + (
                "below" if len(job["equilibria"]) <= _MOST_LISTED else "between some"
            )
        return f"{count}, proved exactly, and {'no' if job['complete'] else 'perhaps'} others"
    if answer is None and "ratings" in job:
        return "an estimate, not proved"
    if answer is None:
        return "no answer yet"
    if answer["certified"]:
        radius = answer.get("radius")
        how = f"an equilibrium is proved to lie within {radius:.0e}" if radius else "proved exactly"
        return how + ", and subgame perfect" * bool(job.get("subgame_perfect"))
    return f"ε = {answer['epsilon']:.3g}, not proved" if "epsilon" in answer else "not proved"


def name_of(game: Document, side: str | int, action: int) -> str:
    """`side` is "row" or "column", or among many players a position."""
    labels, noun = (
        (game["labels"][side], "action")
        if isinstance(side, int)
        else (game[f"{side}_labels"], side)
    )
    return printable(labels[action]) if labels else f"{noun} {action + 1}"


def _finest(profile: Document, name: str) -> list[Any]:
    return (profile["exact"] or {}).get(name) or profile[name]


def _mixes(profile: Document) -> tuple[list[str], list[str]]:
    """Both players' probabilities, in one style."""
    x, y = _finest(profile, "x"), _finest(profile, "y")
    texts = in_one_style([*x, *y])
    return texts[: len(x)], texts[len(x) :]


def _played(job: Document, side: str, shares: list[str]) -> list[tuple[str, str]]:
    return [(name_of(job, side, at), share) for at, share in enumerate(shares) if share != "0"]


def _cell_lines(job: Document, correlated: Document) -> Iterator[str]:
    cells = correlated["cells"]
    names = (f"{name_of(job, 'row', i)} with {name_of(job, 'column', j)}" for i, j, _ in cells)
    return columns([*zip(names, in_one_style(share for *_, share in cells), strict=True)])


def _commitment_lines(job: Document, answer: Document) -> Iterator[str]:
    leader, follower = answer["leader"], _SIDES[answer["leader"] == "row"]
    yield f"The {leader} player commits to"
    yield from columns(_played(job, leader, in_one_style(answer["commitment"])))
    yield f"The {follower} player responds with {name_of(job, follower, answer['response'])}"


def _profile_lines(job: Document, profile: Document) -> Iterator[str]:
    payoffs = in_one_style(_finest(profile, "payoffs"))
    for side, mix, payoff in zip(_SIDES, _mixes(profile), payoffs, strict=True):
        yield from ("", f"{side.capitalize()} player, payoff {payoff}")
        yield from columns(_played(job, side, mix))


def _list_lines(job: Document) -> Iterator[str]:
    equilibria = job["equilibria"]
    is_whole = len(equilibria) <= _MOST_LISTED
    if not is_whole:
        yield from _summary_lines(equilibria)
    for number, equilibrium in enumerate(equilibria if is_whole else equilibria[:_SAMPLE], 1):
        payoffs = in_one_style(_finest(equilibrium, "payoffs"))
        yield from ("", f"{number}. Payoffs " + " and ".join(payoffs))
        for side, mix in zip(_SIDES, _mixes(equilibrium), strict=True):
            terms = [f"{p} " * (p != "1") + name for name, p in _played(job, side, mix)]
            yield from wrapped(f"  {side.capitalize()} player: ", terms)
    if is_whole:
        yield from _component_lines(job)
    else:
        yield from (
            "",
            f"These are the first {_SAMPLE} of {len(equilibria):,}; --json has them all.",
        )


def _summary_lines(equilibria: list[Document]) -> Iterator[str]:
    yield ""
    for player, (side, key) in enumerate(zip(_SIDES, "xy", strict=True)):
        sizes = [sum(map(bool, one[key])) for one in equilibria]
        payoffs = [one["payoffs"][player] for one in equilibria]
        low, high = (short_fraction(end(payoffs)) for end in (min, max))
        yield (
            f"The {side} player uses {min(sizes)} to {max(sizes)} actions, "
            f"for a payoff from {low} to {high}."
        )


def _component_lines(job: Document) -> Iterator[str]:
    for component in job["components"]:
        if component["nash_subsets"] is None:
            numbers = _numbers(component["equilibria"])
            yield from ("", f"Paths of equilibria link {numbers}, in too many ways to list.")
        for subset in component["nash_subsets"] or ():
            yield from ("", *_continuum(job["equilibria"], subset)) if subset[1:] else ()


def _continuum(equilibria: list[Document], subset: list[int]) -> tuple[str, str]:
    first, *others = (equilibria[at]["exact"] for at in subset)
    fixed = [s for s, k in zip(_SIDES, "xy", strict=True) if all(o[k] == first[k] for o in others)]
    who = (
        f"While the {fixed[0]} player keeps to the same strategy, the other"
        if fixed
        else "Each player"
    )
    return (
        f"Everything between {_numbers(subset)} is an equilibrium too.",
        f"  {who} may mix its strategies from these in any proportion.",
    )


def _numbers(positions: list[int]) -> str:
    return listed([str(position + 1) for position in positions])
