"""The errors that the solvers raise for a caller's mistakes."""

from collections.abc import Iterable
from typing import Any, TypedDict


class Choice(TypedDict):
    """One way to read an ambiguous file, and the options that ask for it."""

    label: str
    options: dict[str, Any]


class InvalidInput(ValueError):
    """A game, file, profile or option that cannot be used. The message names cause and place.

    If a file can be read in several ways, `choices` lists them.
    """

    def __init__(self, message: str = "", choices: Iterable[Choice] = ()) -> None:
        super().__init__(message)
        self.choices = list(choices)


class InputTooLarge(InvalidInput):
    """Input that is past a size limit."""


class TooManyBytes(InputTooLarge):
    """Input that unpacks to more than the limit."""


def quoted(value: object, longest: int = 40) -> str:
    """A caller's value, short and printable enough to repeat in a message."""
    if isinstance(value, bytes):
        value = value[: 4 * longest].decode(errors="replace")
    if isinstance(value, str):
        return repr(value if len(value) <= longest else value[:longest] + "…")
    text = repr(value)
    return text if len(text) <= longest else text[:longest] + "…"


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"
