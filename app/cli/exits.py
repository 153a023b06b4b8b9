"""Exit codes, which tell a caller's mistake from a failure."""

import contextlib
import sys
from collections.abc import Iterator
from typing import NoReturn

from typer import Exit

FAILURE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def leave(message: object, code: int) -> NoReturn:
    print(f"anynash: {message}", file=sys.stderr)
    raise Exit(code)


@contextlib.contextmanager
def refusing_bad_input() -> Iterator[None]:
    from solvers.games.errors import InvalidInput

    try:
        yield
    except InvalidInput as error:
        leave(error, BAD_INPUT)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        leave(f"{error.filename}: {error.strerror}", BAD_INPUT)
