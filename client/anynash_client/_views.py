"""A job or a profile, given as its JSON, in one line and as HTML for a notebook."""

from collections.abc import Iterator
from decimal import Decimal
from html import escape
from typing import Any

from anynash_client._ranking import ranking_tables

SIDES = ("row", "column")
_MOST_PRINTED, _MOST_ROWS, _LONGEST_FRACTION = 8, 12, 15
Document = dict[str, Any]
Table = tuple[str, list[tuple[str, Any]]]  # a title, and names with their numbers


def distinct(labels: list[str] | None) -> list[str]:
    """A label that repeats gets its position too."""
    seen: dict[str, None] = {}
    for number, label in enumerate(labels or (), 1):
        while label in seen:
            label += f" ({number})"
        seen[label] = None
    return [*seen]


def _value(number: Any) -> Decimal:
    top, _, bottom = str(number).partition("/")
    return Decimal(top) / Decimal(bottom or 1)


def _short(number: Any) -> str:
    is_short = isinstance(number, str) and len(number) <= _LONGEST_FRACTION
    return number if is_short else f"{float(_value(number)):.6g}"


def _finest(profile: Document, name: str) -> list[Any]:
    exact = None if profile.get("radius") else profile["exact"]
    return (exact or {}).get(name) or profile[name]


def decisions(job: Document, strategies: list[Any], is_tree: bool) -> Iterator[list[Any]]:
    """For each player: each information set's name, its actions' labels if known, and its mix."""
    for player, own in enumerate(strategies):
        if not is_tree:
            yield [("", job["labels"][player] if job.get("labels") else None, own)]
        elif sets := job.get("information_sets"):
            yield [
                (one["name"], one["actions"], mix)
                for one, mix in zip(sets[player], own, strict=True)
            ]
        else:
            yield [(f"set {number}", None, mix) for number, mix in enumerate(own, 1)]


def _general_tables(job: Document, profile: Document) -> Iterator[Table]:
    reach, payoffs = profile.get("reach"), _finest(profile, "payoffs")
    for player, own in enumerate(decisions(job, _finest(profile, "strategies"), bool(reach))):
        name = job["players"][player] if job.get("players") else f"Player {player + 1}"
        if reach:
            order = sorted(range(len(own)), key=reach[player].__getitem__, reverse=True)
            own = [own[at] for at in order]
        rows = [
            (f"{known}: " * bool(reach) + (actions[at] if actions else f"action {at + 1}"), share)
            for known, actions, mix in own
            for at, share in enumerate(mix)
            if share not in (0, "0")
        ]
        yield f"{name}, payoff {_short(payoffs[player])}", rows if reach else _by_share(rows)


def standing(job: Document) -> str:
    if "equilibria" in job:
        return f"{len(job['equilibria'])} proved, {'no' if job['complete'] else 'perhaps'} others"
    answer = job["best"] or job.get("correlated") or job.get("stackelberg")
    if not answer:
        return job["error"] or ("an estimate" if "ratings" in job else "no answer")
    if answer["certified"]:
        how = (
            f"proved to within {answer['radius']:.0e}" if answer.get("radius") else "proved exactly"
        )
        return how + ", subgame perfect" * bool(answer.get("subgame_perfect"))
    return f"ε = {answer['epsilon']:.3g}, not proved" if "epsilon" in answer else "not proved"


def profile_line(profile: Document) -> str:
    x, y, payoffs = (
        f"[{', '.join(map(_short, _finest(profile, name)))}]"
        if len(values := profile[name]) <= _MOST_PRINTED
        else f"<{sum(map(bool, values))} of {len(values)} played>"
        for name in ("x", "y", "payoffs")
    )
    return f"Profile(x={x}, y={y}, payoffs={payoffs}, {standing({'best': profile})})"


def _by_share(rows: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    return sorted(rows, key=lambda row: _value(row[1]), reverse=True)


def _tables(job: Document) -> Iterator[Table]:
    def name(side: str, action: int) -> str:
        labels = job.get(f"{side}_labels")
        return labels[action] if labels else f"{side} {action + 1}"

    def played(side: str, shares: list[Any]) -> list[tuple[str, Any]]:
        return _by_share([(name(side, at), p) for at, p in enumerate(shares) if p not in (0, "0")])

    for profile in job.get("equilibria") or filter(None, [job["best"]]):
        if "x" not in profile:
            yield from _general_tables(job, profile)
            continue
        for side, key, payoff in zip(SIDES, "xy", _finest(profile, "payoffs"), strict=True):
            title = f"{side.capitalize()} player, payoff {_short(payoff)}"
            yield title, played(side, _finest(profile, key))
    if advice := job.get("correlated"):
        labels = job.get("labels") or [job.get(f"{side}_labels") for side in SIDES]
        nouns = SIDES if len(labels) == 2 else ["action"] * len(labels)
        cells = [
            (
                ", ".join(
                    own[at] if own else f"{noun} {at + 1}"
                    for at, own, noun in zip(actions, labels, nouns, strict=True)
                ),
                share,
            )
            for *actions, share in advice["cells"]
        ]
        yield "Advice", _by_share(cells)
    if lead := job.get("stackelberg"):
        response = name(SIDES[lead["leader"] == "row"], lead["response"])
        yield f"Commitment, met by {response}", played(lead["leader"], lead["commitment"])


def answer_html(job: Document) -> str:
    tables = [*ranking_tables(job)] if "ratings" in job else []
    for _, (title, rows) in zip(range(_MOST_ROWS), _tables(job), strict=False):
        shown = ((escape(name), escape(_short(number))) for name, number in rows[:_MOST_ROWS])
        lines = [f"<tr><td>{name}</td><td>{number}</td></tr>" for name, number in shown]
        lines += [f"<tr><td>and {len(rows) - _MOST_ROWS} more</td></tr>"] * (len(rows) > _MOST_ROWS)
        tables.append(
            f'<table><tr><th colspan="2">{escape(title)}</th></tr>{"".join(lines)}</table>'
        )
    state = job.get("stop_reason") or job.get("status")
    headline = f"{job['algorithm']}, {state}: {standing(job)}" if state else standing(job)
    notes = "".join(f"<p><small>{escape(note)}</small></p>" for note in job.get("notes", ()))
    grid = (
        "display:grid;grid-template-columns:auto auto;gap:0 2em;place-items:start;width:fit-content"
    )
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p>'
        f'<div style="{grid}">{"".join(tables)}</div>{notes}</div>'
    )
