"""Exit codes, which tell a caller's mistake from a failure."""

import contextlib
import shlex
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn, TypeGuard

from typer import Exit

from app.cli.flags import error_with_flags
from app.cli.text import printable

FAILURE, BAD_INPUT, INTERRUPTED = 1, 2, 130


class ServiceFailure(Exception):
    pass


class Refusal(ValueError):
    """A service's problem document for bad input, with the attributes of an `InvalidInput`."""

    def __init__(self, problem: Mapping[str, Any]) -> None:
        super().__init__(problem["detail"])
        self.code, self.pointer = problem.get("code"), problem.get("pointer")
        self.choices = problem.get("choices", ())


def is_refusal(error: ValueError) -> TypeGuard[Refusal]:
    """An `InvalidInput` counts. It is known by its attributes, since importing it is slow."""
    return hasattr(error, "choices")


def leave(message: object, code: int) -> NoReturn:
    print(f"anynash: {message}", file=sys.stderr)
    raise Exit(code)


def _as_flags(choice: Mapping[str, Any]) -> str:
    flags = (
        f"--{name}" if value is True else f"--{name} {shlex.quote(str(value))}"
        for name, value in choice["options"].items()
    )
    return f"  {printable(' '.join(flags))}    {choice['label']}"


@contextlib.contextmanager
def refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if not is_refusal(error):
            raise
        message = error_with_flags(str(error), error.code, error.pointer)
        leave("\n".join([message, *map(_as_flags, error.choices)]), BAD_INPUT)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        leave(f"{error.filename}: {error.strerror}", BAD_INPUT)
    except ServiceFailure as error:
        leave(error, FAILURE)
