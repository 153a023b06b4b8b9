"""The errors that the solvers raise for a caller's mistakes."""

from collections.abc import Iterable
from typing import Any, TypedDict


class Choice(TypedDict):
    """One way to read an ambiguous file, and the options that ask for it."""

    label: str
    options: dict[str, Any]


class InvalidInput(ValueError):
    """A game, file, profile or option that cannot be used. The message names cause and place.

    Attributes:
        code: A stable word for the cause, such as "ragged_matrix".
        pointer: The argument or JSON field at fault (RFC 6901), such as "/A/1", or None.
        choices: If a file can be read in several ways, a dict for each, with a `label` and the
            `options` that ask for it.
    """

    usual_code = "invalid_input"
    _code: str | None = None
    pointer: str | None = None

    def __init__(
        self,
        message: str = "",
        choices: Iterable[Choice] = (),
        *,
        code: str | None = None,
        pointer: str | None = None,
    ) -> None:
        super().__init__(message)
        self.choices, self._code, self.pointer = list(choices), code, pointer

    @property
    def code(self) -> str:
        """A stable word for the cause. Programs should test this, and not the message."""
        return "ambiguous_file" if self.choices else self._code or self.usual_code

    def prefixed(self, context: str) -> "InvalidInput":
        """A copy whose message starts with `context`, such as the name of one file of two."""
        return type(self)(f"{context}: {self}", self.choices, code=self._code)


class BadEntry(InvalidInput):
    """An entry of a flat array. Whoever knows the array can turn `position` into a pointer."""

    usual_code = "bad_number"
    position = 0


class InputTooLarge(InvalidInput):
    """Input that is past a size limit."""

    usual_code = "too_large"


class TooManyBytes(InputTooLarge):
    """Input that unpacks to more than the limit."""


def pointer_to(*steps: object) -> str:
    printable = (str(step)[:200].encode(errors="replace").decode() for step in steps)
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in printable)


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


def listed(texts: list[str], most: int) -> str:
    """Such as "a, b and 3 more"."""
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
