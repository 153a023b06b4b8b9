"""The `anynash` command. Commands import what they need when run, so that --help is instant."""

import os
import sys
from typing import Annotated

import typer

from app.cli import service
from app.cli.compile import compile_kernels
from app.cli.generate import generate
from app.cli.show import show
from app.cli.solve import ALGORITHMS_HELP, solve
from app.errors import StartupError

cli = typer.Typer(
    help="Nash equilibria of matrix games, game trees and games of many players, with proofs.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=ALGORITHMS_HELP,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"anynash {version('anynash')}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


cli.command(epilog=ALGORITHMS_HELP)(solve)
for command in (show, generate, service.serve, service.api, service.worker):
    cli.command()(command)
cli.command("compile")(compile_kernels)
cli.command(hidden=True)(service.read_body)


def main() -> None:
    # Numba imports SciPy if it is installed, which takes a quarter of a second and serves nothing.
    sys.modules.setdefault("scipy", None)  # type: ignore[arg-type]
    try:
        cli(prog_name="anynash")
    except StartupError as error:
        sys.exit(f"anynash: {error}")
    except SystemExit as leaving:
        if sys.argv[1:2] not in (["solve"], ["show"]) or not isinstance(leaving.code, int):
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(leaving.code)  # unloading Numba and LLVM would add a tenth to a small solve
