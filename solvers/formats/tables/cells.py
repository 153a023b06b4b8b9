"""What a cell looks like, before any reading is tried."""

import re
from functools import lru_cache

from solvers.core.literals import is_missing

CURRENCIES = "$€£¥₹₩₽₺"
INVISIBLE = " \t\n\xa0\u200b\u200e\u200f\u202f\u2060\ufeff\x1a"
VULGAR = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_EXPONENT = re.compile(r"(?<=[\d.,])[eE](?=[+\-−]?\d)")
# Loose on purpose: a malformed payoff should get an error, not pass for a label.
_VALUE = re.compile(rf"[\d\s.,;:/⁄\\|()\[\]{{}}<>'’*%±+\-−‒–—﹣－{CURRENCIES}{VULGAR}]*+")
_NUMERAL = re.compile(rf"[\d{VULGAR}]")
_MATH = re.compile(r"\$([^$]++)\$|\\\((.+)\\\)")
_DECORATIONS = (
    (re.compile(r"\\[dt]?frac\{(\d++)\}\{(\d++)\}"), r" \1⁄\2"),
    (re.compile(r"\\(?:mathbf|textbf|underline|boldsymbol)\{([^{}]*+)\}"), r"\1"),
    (re.compile(r"\*\*|__|`|\\(?=%)"), ""),
    (re.compile(r"<br ?/?>"), " "),
    (re.compile(r"(?<=[\d%]),? ([nN] ?= ?[\d,]++)$"), r" (\1)"),
    (re.compile(r"(?<=[\d%]) \[([-\d.]++%?), ?([-\d.]++%?)\]"), r" (\1 - \2)"),
    (re.compile(r"\((?:[nN] ?[=:] ?)?([\d,]++)(?: games| matches)?\)"), r"(\1)"),
)
_SIGNS = r"!?†‡§↑↓⬆⬇▲▼△▽✓✔✗✘✅❌⚠★☆⭐ᵃᵇᶜᵈ\ufe0f\U0001f300-\U0001faff"
MARK = re.compile(
    rf"(?<=[\d%)*{VULGAR}]) ?(?:[{_SIGNS}]++|\[\^?[a-z]\]|\[\^\d\d?\])(?=$| ?\()"
    r"|^[\U0001f300-\U0001faff] ?(?=[-+]?\d)"
)
_BROKEN = re.compile(r"[+-]?(nan|inf|infinity|∞)|#N/A|#[A-Z/0]+[!?]|the date .*", re.IGNORECASE)
_SIGN_OF_GAP = re.compile(r"[_=]{1,3}|[.?*/\\×·]|#N/A|null|mirror|0 ?[-–] ?0(-0)?", re.IGNORECASE)
_WORD_FOR_GAP = re.compile(r"x{1,3}|none|nil|self|na", re.IGNORECASE)  # or an action's name
_LONGEST_DECORATED = 200
ELLIPSES = frozenset({"...", "..", "…", "⋯", "⋮", "⋱"})


class StoredNumber(str):
    """A cell that the file types as a number, so that no decimal mark or grouping applies."""


class Name(str):
    """A cell that the file marks as a label, even if it looks like a number."""


@lru_cache(2**12, typed=True)
def is_value(cell: str) -> bool:
    """Whether a cell is meant as one or two payoffs, well formed or not."""
    if isinstance(cell, Name):
        return False
    if _NUMERAL.search(cell) and _VALUE.fullmatch(_EXPONENT.sub("", undecorated(cell))):
        return True
    return bool(_BROKEN.fullmatch(cell))


def undecorated(cell: str) -> str:
    """Without emphasis, the signs of mathematics around it, or a mark after it."""
    if len(cell) > _LONGEST_DECORATED or cell.replace(".", "").isdigit():
        return cell
    if math := _MATH.fullmatch(cell):
        cell = math[1] or math[2]
    for pattern, plain in _DECORATIONS:
        cell = pattern.sub(plain, cell)
    return MARK.sub("", cell).strip()


@lru_cache(2**12, typed=True)
def is_gap(cell: str) -> bool:
    """Whether a cell stands for a missing payoff."""
    if isinstance(cell, Name):
        return False
    return is_missing(cell) or bool(_SIGN_OF_GAP.fullmatch(cell) or _WORD_FOR_GAP.fullmatch(cell))


def is_text(cell: str) -> bool:
    """Whether it could be a name. Some words for a gap, such as "none", could."""
    return not is_value(cell) and (not is_gap(cell) or bool(_WORD_FOR_GAP.fullmatch(cell)))


def is_malformed(cell: str) -> bool:
    """Neither a name nor a number."""
    return bool(_BROKEN.fullmatch(cell)) if is_value(cell) else not is_text(cell)
