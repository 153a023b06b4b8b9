"""`anynash generate`."""

import gzip
import sys
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from app.cli.exits import refusing_bad_input

_CLASSES = (
    "random, covariant, zero-sum, travelers-dilemma, war-of-attrition, bertrand, sgc or "
    "hard-to-solve; or the trees kuhn-poker, leduc-poker, liars-dice or signalling; "
    "or for many players covariant-crowd, cournot or lowest-unique-bid."
)


def generate(
    game_class: Annotated[str, Argument(metavar="CLASS", help=_CLASSES)],
    size: Annotated[
        int | None, Option(help="Actions for each player; or cards, sides or types.")
    ] = None,
    seed: int = 0,
    r: Annotated[float | None, Option(help="The correlation of a covariant game.")] = None,
    players: Annotated[int | None, Option(help="In a game of many. [default: 3]")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A file instead of standard output.")
    ] = None,
    format: Annotated[
        Literal["json", "nfg", "efg"] | None,
        Option(help="[default: by the file's name, else json]"),
    ] = None,
) -> None:
    """Write a benchmark game."""
    from solvers.core.errors import InvalidInput, quoted
    from solvers.generators import GENERATORS
    from solvers.running.forms import write

    with refusing_bad_input():
        name = game_class.lower().replace("_", "-")
        if name not in GENERATORS:
            raise InvalidInput(f"class {quoted(game_class)} is unknown; choose from {_CLASSES}")
        given = {
            k: v
            for k, v in {"size": size, "seed": seed, "r": r, "players": players}.items()
            if v is not None
        }
        taken = signature(GENERATORS[name]).parameters
        if unknown := given.keys() - taken.keys():
            raise InvalidInput(f"--{min(unknown)} does not apply to {name}")
        if size is None and taken["size"].default is Parameter.empty:
            raise InvalidInput(f"{name} needs --size, the actions for each player")
        named = [kind for kind in ("nfg", "efg") if output and f".{kind}" in output.suffixes]
        data = write(GENERATORS[name](**given), format or [*named, "json"][0])
        if output:
            output.write_bytes(gzip.compress(data, mtime=0) if output.suffix == ".gz" else data)
    if not output:
        sys.stdout.buffer.write(data)
