"""Messages name a request's fields as HTTP and Python do. Here they are flags."""

import re

_RENAMED = {"deadline_s": "deadline", "budget_s": "budget"}
_FIELDS = "algorithm|arithmetic|deadline_s|budget_s|max_steps|target_epsilon|seed|parallel"
_READING = "missing|format|encoding|delimiter|decimal|labels|layout|first|summaries|orient|sheets"
_READING += "|shape|entrants|results|scoring|codes|weights|seats|undecided"
_NAMES = re.compile(
    rf"""
    (?P<quoted>(?<!\w)'(?!options\.)[^']*'|"[^"]*")  # the user's own words stay as they are
    | (?:option\ )?'?options\.(?P<option>[\w.]+)'?
    | \b(?P<switch>symmetric|minimize)=true\b
    | \b(?P<setting>{_READING}|{_FIELDS})=
    | (?<=\bset\ )(?P<asked>{_READING}|symmetric|minimize)\b
    | ^(?P<subject>{_FIELDS}|{_READING})(?=\ (?:is|does|')|:)
    | \b(?P<field>deadline_s|budget_s|max_steps|target_epsilon)\b
    """,
    re.VERBOSE,
)


def with_flags(message: str) -> str:
    return _NAMES.sub(_as_flag, message)


def _as_flag(match: re.Match[str]) -> str:
    name = match[match.lastgroup or 0]
    if match["quoted"]:
        return name
    if match["option"]:
        return f"--option {name}"
    return f"--{_RENAMED.get(name, name).replace('_', '-')}" + " " * bool(match["setting"])
