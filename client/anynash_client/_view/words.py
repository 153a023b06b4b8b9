"""Numbers and names, as a person reads them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from .model import Document, Share

SIDES = ("row", "column")
_LONGEST_FRACTION = 15


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def value_of(number: str | float) -> Decimal:
    """Decimal reads a fraction of any length; `int` stops at 4,300 digits."""
    top, _, bottom = str(number).partition("/")
    return Decimal(top) / Decimal(bottom or 1)


def short_fraction(number: Any) -> str:
    """A short fraction as it is, and anything else to six digits."""
    if isinstance(number, float):
        return f"{number:.6g}"
    return text if len(text := str(number)) <= _LONGEST_FRACTION else _decimal(text)


def _decimal(number: str | float) -> str:
    value = value_of(number)
    return f"{float(value) if abs(value.adjusted()) < 300 else value:.6g}"


def in_one_style(numbers: Iterable[str | float]) -> list[str]:
    """All as fractions if each is short, and otherwise all to six digits."""
    numbers = [*numbers]
    if all(isinstance(one, str) and len(one) <= _LONGEST_FRACTION for one in numbers):
        return [*map(str, numbers)]
    return [_decimal(one) if "/" in str(one) else short_fraction(one) for one in numbers]


def terms_of(mix: Iterable[Share]) -> list[str]:
    """As in "1/3 left + 2/3 right"."""
    return [share.name if share.text == "1" else f"{share.text} {share.name}" for share in mix]


def distinct(labels: Sequence[str]) -> list[str]:
    """A label that repeats gets its position too."""
    seen: dict[str, None] = {}
    for number, label in enumerate(labels, 1):
        while label in seen:
            label += f" ({number})"
        seen[label] = None
    return [*seen]


def is_matrix(game: Document) -> bool:
    return game.get("form") in (None, "bimatrix")


def payoff_noun(game: Document) -> str:
    return "cost" if game.get("minimize") else "payoff"


def labels_of(game: Document, player: int) -> Sequence[str] | None:
    if is_matrix(game):
        return game.get(f"{SIDES[player]}_labels")
    return game["labels"][player] if game.get("labels") else None


def action_name(game: Document, player: int, action: int) -> str:
    labels, noun = labels_of(game, player), SIDES[player] if is_matrix(game) else "action"
    return labels[action] if labels else f"{noun} {action + 1}"


def player_name(game: Document, player: int) -> str:
    if is_matrix(game):
        return f"{SIDES[player].capitalize()} player"
    return game["players"][player] if game.get("players") else f"Player {player + 1}"
