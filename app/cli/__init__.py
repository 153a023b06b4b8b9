"""The `anynash` command. Commands import what they need when run, so that --help is instant."""

import os
import sys

import typer

from app.cli import service
from app.cli.generate import generate
from app.cli.show import show
from app.cli.solve import solve
from app.errors import StartupError

cli = typer.Typer(
    help="Nash equilibria of two-player games, with exact proofs.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (service.serve, service.api, service.worker, solve, show, generate):
    cli.command()(command)
cli.command(hidden=True)(service.read_body)


def main() -> None:
    # Numba imports SciPy if it is installed, which takes a quarter of a second and serves nothing.
    sys.modules.setdefault("scipy", None)  # type: ignore[arg-type]
    try:
        cli(prog_name="anynash")
    except StartupError as error:
        sys.exit(f"anynash: {error}")
    except SystemExit as leaving:
        if sys.argv[1:2] != ["solve"] or not isinstance(leaving.code, int):
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(leaving.code)  # taking Numba and LLVM apart is a tenth of a small solve
