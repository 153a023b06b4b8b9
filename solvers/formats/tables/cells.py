"""What a cell looks like, before any reading is tried."""

import re
from functools import lru_cache

from solvers.games.literals import is_missing

CURRENCIES = "$€£¥₹₩₽₺"
_EXPONENT = re.compile(r"(?<=[\d.,])[eE](?=[+\-−]?\d)")
# Loose on purpose: a spoilt payoff should get an error, not pass for a label.
_VALUE = re.compile(rf"[\d\s.,;:/\\|()\[\]{{}}<>'’*%±+\-−‒–—﹣－{CURRENCIES}]*+")
_BROKEN = re.compile(r"[+-]?(nan|inf|infinity|∞)|#N/A|#[A-Z/0]+[!?]|the date .*", re.IGNORECASE)
_SIGN_OF_GAP = re.compile(r"[_=]{1,3}|[.?*/\\×·]|#N/A|null|mirror|0 ?[-–] ?0(-0)?", re.IGNORECASE)
_WORD_FOR_GAP = re.compile(r"x{1,3}|none|nil|self|na", re.IGNORECASE)  # or an action's name
ELLIPSES = frozenset({"...", "..", "…", "⋯", "⋮", "⋱"})


class Stored(str):
    """A number that was stored as one, so that no locale applies to it."""


class Name(str):
    """A label that was stored as one, whatever it looks like."""


@lru_cache(2**12, typed=True)
def is_value(cell: str) -> bool:
    """Whether a cell is meant as one or two payoffs, well formed or not."""
    if isinstance(cell, Name):
        return False
    if _VALUE.fullmatch(_EXPONENT.sub("", cell)):
        return any(map(str.isdigit, cell))
    return bool(_BROKEN.fullmatch(cell))


@lru_cache(2**12, typed=True)
def is_gap(cell: str) -> bool:
    if isinstance(cell, Name):
        return False
    return is_missing(cell) or bool(_SIGN_OF_GAP.fullmatch(cell) or _WORD_FOR_GAP.fullmatch(cell))


def is_text(cell: str) -> bool:
    """Whether it could be nothing but a name, or else a word for a gap."""
    return not is_value(cell) and (not is_gap(cell) or bool(_WORD_FOR_GAP.fullmatch(cell)))


def is_spoilt(cell: str) -> bool:
    """Neither a name nor a number."""
    return bool(_BROKEN.fullmatch(cell)) if is_value(cell) else not is_text(cell)
