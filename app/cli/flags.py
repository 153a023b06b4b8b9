"""The fields of a request, and their flags.

Messages name fields as HTTP and Python do, and a terminal shows the flags instead. A word is a
field only by its syntax (`name=value`, `options.name`, an underscore, backticks), or because the
error points to it. The English around it never counts.
"""

import re

# Written out, since loading the models would make --help slow. A test keeps them in step.
REQUEST_FLAGS = {
    "algorithm": "--algorithm",
    "arithmetic": "--arithmetic",
    "deadline_s": "--deadline",
    "budget_s": "--budget",
    "max_steps": "--max-steps",
    "target_epsilon": "--target-epsilon",
    "seed": "--seed",
    "parallel": "--parallel",
}
SWITCHES = {
    "symmetric": "One square matrix, and B is its transpose.",
    "minimize": "The numbers are costs.",
}
SETTINGS = {
    "missing": "The value of a blank, dashed or NaN cell.",
    "format": "json, nfg, efg, gamut, gametracer, lrs, gte or table.",
    "encoding": "A code page, such as cp1251.",
    "delimiter": "comma, semicolon, tab, bar, space or aligned.",
    "decimal": "point or comma.",
    "labels": "none, rows, columns or both.",
    "layout": "single, blocks, pairs, columns, rows, long, records or outcomes.",
    "first": "row or column: whose payoffs come first.",
    "summaries": "drop or keep a total or an average.",
    "orient": "columns or index: what a JSON table's outer keys name.",
    "sheets": "One or two of a workbook's sheets, as A,B.",
    "shape": "A table's rows and columns of payoffs, as 3x4.",
    "entrants": "The two columns of a log that say who met, as white,black.",
    "results": "The columns of a log that say how it went.",
    "scoring": "winner, loser, higher, lower, wins or mean.",
    "codes": "What stands for the first, the second and a draw, as 1,2,0.",
    "weights": "The column of a log with the matches behind each line.",
    "seats": "pool or keep a against b and b against a.",
    "undecided": "draw or skip a line with no result.",
}
FLAGS = REQUEST_FLAGS | {name: f"--{name}" for name in SWITCHES | SETTINGS}

_WITH_VALUES = [name for name in FLAGS if name not in SWITCHES]
# With any other code, a pointer such as /labels leads into the game.
_CODES_OF_FIELDS = ("bad_value", "over_limit", "unknown_algorithm")
_FIELD = re.compile(
    rf"""
    (?P<quoted>(?<!\w)'(?!options\.)[^']*'|"[^"]*")  # the user's own words stay as they are
    | (?:option\ )?'?options\.(?P<option>[\w.]+)'?
    | \b(?P<switch>{"|".join(SWITCHES)})=true\b
    | \b(?P<assigned>{"|".join(_WITH_VALUES)})=
    | `(?P<backticked>{"|".join(FLAGS)})`
    | \b(?P<underscored>{"|".join(name for name in FLAGS if "_" in name)})\b
    """,
    re.VERBOSE,
)


def with_flags(message: str) -> str:
    return _FIELD.sub(_as_flag, message)


def error_with_flags(message: str, code: str | None, pointer: str | None) -> str:
    """An error's first word is a field too, if that is where it points."""
    subject, space, rest = message.partition(" ")
    if code in _CODES_OF_FIELDS and pointer == f"/{subject}" and subject in _WITH_VALUES:
        return FLAGS[subject] + space + with_flags(rest)
    return with_flags(message)


def _as_flag(match: re.Match[str]) -> str:
    name = match[match.lastgroup or 0]
    if match["quoted"]:
        return name
    if match["option"]:
        return f"--option {name}"
    return f"{FLAGS[name]} " if match["assigned"] else FLAGS[name]
