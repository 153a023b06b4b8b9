"""`anynash generate`."""

import gzip
import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from app.cli.exits import refusing_bad_input

_CLASSES = (
    "random, covariant, zero-sum, travelers-dilemma, war-of-attrition, bertrand, sgc or "
    "hard-to-solve."
)


def generate(
    game_class: Annotated[str, Argument(metavar="CLASS", help=_CLASSES)],
    size: Annotated[int, Option(help="Actions for each player.")],
    seed: int = 0,
    r: Annotated[float | None, Option(help="The correlation of a covariant game.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A file instead of standard output.")
    ] = None,
    format: Annotated[
        Literal["json", "nfg"] | None, Option(help="[default: nfg for an .nfg file, else json]")
    ] = None,
) -> None:
    """Write a benchmark game."""
    from solvers.games.errors import InvalidInput, quoted
    from solvers.generators import GENERATORS

    with refusing_bad_input():
        name = game_class.lower().replace("_", "-")
        if name not in GENERATORS:
            raise InvalidInput(f"class {quoted(game_class)} is unknown; choose from {_CLASSES}")
        if r is not None and name != "covariant":
            raise InvalidInput(f"--r applies to covariant games, not to {name}")
        game = GENERATORS[name](size, seed, **({} if r is None else {"r": r}))
        as_nfg = format == "nfg" if format else output and ".nfg" in output.suffixes
        data = (game.to_nfg() if as_nfg else game.to_json()).encode()
        if output:
            output.write_bytes(gzip.compress(data, mtime=0) if output.suffix == ".gz" else data)
    if not output:
        sys.stdout.buffer.write(data)
