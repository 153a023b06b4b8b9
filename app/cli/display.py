"""What `anynash solve` shows a person."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from app.cli.text import print_lines, printable

_LONGEST_FRACTION = 15
_ENDINGS = {
    "target": "Reached the target",
    "deadline": "Stopped at the deadline",
    "budget": "Stopped at its budget",
    "exhausted": "Nothing left to try",
    "cancelled": "Interrupted",
    "error": "Failed",
    "equilibrium": "Solved",
}


class Status(NamedTuple):
    epsilon: float | None
    steps: int


@contextlib.contextmanager
def live_status(status: Callable[[], Status], deadline_s: float, shown: bool) -> Iterator[None]:
    if not (shown and sys.stderr.isatty()):
        yield
        return
    from rich.console import Console
    from rich.live import Live

    ends = time.monotonic() + deadline_s

    def line() -> str:
        epsilon, steps = status()
        level = "…" if epsilon is None else f"{epsilon:.3e}"
        return f"ε {level}   {steps:,} steps   {max(ends - time.monotonic(), 0):.1f} s left"

    with Live(
        console=Console(stderr=True), get_renderable=line, transient=True, refresh_per_second=10
    ):
        yield


def print_job(job: dict[str, Any]) -> None:
    best, answer = job["best"], job.get("correlated") or job.get("stackelberg")
    effort = f"{job['steps']:,} steps, {job['elapsed_s']:.3g} s"
    effort += f", found by {best['found_by']}" if best and "equilibria" not in job else ""
    lines = [
        f"{_ENDINGS[job['stop_reason']]}: {_standing(job, best or answer)} ({effort})",
        *job["notes"],
    ]
    if job["assumed_zero_sum"] and not any("zero-sum" in note for note in job["notes"]):
        lines.append("Only one matrix was given, so the game was read as zero-sum.")
    if "optimal" in (answer or job):
        goal = (
            "the one of greatest entropy"
            if job["algorithm"] == "max-entropy"
            else "proved best for the objective"
        )
        lines.append(f"It is {'' if (answer or job)['optimal'] else 'not '}{goal}.")
    if "equilibria" in job:
        lines += _list_lines(job)
    elif best:
        lines += [*_profile_lines(job, best), *_rating_lines(job)]
    elif answer:
        lines += ["", "Payoffs " + " and ".join(map(_amount, answer["payoffs"]))]
        lines += _cell_lines(job, answer) if "cells" in answer else _commitment_lines(job, answer)
    print_lines(lines)


def _standing(job: dict[str, Any], answer: dict[str, Any] | None) -> str:
    if "equilibria" in job:
        count, extent = len(job["equilibria"]), "no others" if job["complete"] else "perhaps others"
        return (
            f"{count} {'equilibrium' if count == 1 else 'equilibria'} proved exactly, and {extent}"
        )
    if answer is None or answer["certified"]:
        return "proved exactly" if answer else "no answer yet"
    return f"ε = {answer['epsilon']:.3g}, not proved" if "epsilon" in answer else "not proved"


def name_of(game: dict[str, Any], side: str, action: int) -> str:
    labels = game[f"{side}_labels"]
    return printable(labels[action]) if labels else f"{side} {action + 1}"


def short_fraction(text: str) -> str:
    top, _, bottom = text.partition("/")
    return text if len(text) <= _LONGEST_FRACTION else f"{Decimal(top) / Decimal(bottom):.6g}"


def _rating_lines(job: dict[str, Any]) -> Iterator[str]:
    for side, ratings in job.get("ratings", {}).items():
        yield from ("", f"Ratings of the {side}s")
        for action in sorted(range(len(ratings)), key=ratings.__getitem__, reverse=True):
            yield f"  {_amount(ratings[action]):>12}  {name_of(job, side, action)}"


def _cell_lines(job: dict[str, Any], correlated: dict[str, Any]) -> Iterator[str]:
    for row, column, share in correlated["cells"]:
        cell = f"{name_of(job, 'row', row)} with {name_of(job, 'column', column)}"
        yield f"  {cell}  {short_fraction(share)}"


def _commitment_lines(job: dict[str, Any], answer: dict[str, Any]) -> Iterator[str]:
    leader = answer["leader"]
    yield f"The {leader} player commits to"
    for action, share in enumerate(answer["commitment"]):
        yield from [f"  {name_of(job, leader, action)}  {short_fraction(share)}"] * (share != "0")
    follower = "column" if leader == "row" else "row"
    yield f"The {follower} player responds with {name_of(job, follower, answer['response'])}"


def _profile_lines(job: dict[str, Any], profile: dict[str, Any]) -> Iterator[str]:
    for side, key, payoff in zip(("row", "column"), "xy", profile["payoffs"], strict=True):
        yield ""
        yield f"{side.capitalize()} player, payoff {_amount(payoff)}"
        played = _played(job[f"{side}_labels"], side, profile, key)
        width = min(max(len(name) for name, _ in played), 40)
        yield from (f"  {name:{width}}  {share}" for name, share in played)


def _list_lines(job: dict[str, Any]) -> Iterator[str]:
    for number, equilibrium in enumerate(job["equilibria"], 1):
        yield ""
        yield f"{number}. Payoffs " + " and ".join(map(_amount, equilibrium["payoffs"]))
        for side, key in zip(("row", "column"), "xy", strict=True):
            played = _played(job[f"{side}_labels"], side, equilibrium, key)
            yield f"  {side.capitalize()} player: " + ", ".join(f"{n} = {p}" for n, p in played)
    for component in job["components"]:
        if len(component["equilibria"]) > 1:
            subsets = component["nash_subsets"]
            yield ""
            yield f"Infinitely many equilibria join {_numbers(component['equilibria'])}."
            yield from (f"  Any mix within {_numbers(subset)} is one." for subset in subsets or ())


def _numbers(positions: list[int]) -> str:
    return ", ".join(str(position + 1) for position in positions)


def _amount(payoff: float) -> str:
    return str(payoff) if isinstance(payoff, int) else f"{payoff:.6g}"


def _played(
    labels: list[str] | None, side: str, profile: dict[str, Any], key: str
) -> list[tuple[str, str]]:
    played = []
    for action, share in enumerate(profile[key]):
        fraction = profile["exact"][key][action] if profile["exact"] else None
        if share or fraction not in (None, "0"):
            name = printable(labels[action]) if labels else f"{side} {action + 1}"
            short = fraction and len(fraction) <= _LONGEST_FRACTION
            played.append((name, str(fraction) if short else f"{share:.6g}"))
    return played
