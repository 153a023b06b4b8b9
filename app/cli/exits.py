"""Exit codes, which tell a caller's mistake from a failure."""

import contextlib
import shlex
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn

from typer import Exit

from app.cli.flags import with_flags
from app.cli.text import printable

FAILURE, BAD_INPUT, INTERRUPTED = 1, 2, 130


class ServiceFailure(Exception):
    pass


class Refusal(ValueError):
    """A service's word on bad input."""

    def __init__(self, message: str, choices: Iterable[Mapping[str, Any]]) -> None:
        super().__init__(message)
        self.choices = choices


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
        if not hasattr(error, "choices"):  # InvalidInput is known by that, to spare its import
            raise
        leave("\n".join([with_flags(str(error)), *map(_as_flags, error.choices)]), BAD_INPUT)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        leave(f"{error.filename}: {error.strerror}", BAD_INPUT)
    except ServiceFailure as error:
        leave(error, FAILURE)
