"""`anynash compile`."""

from typing import Annotated

from typer import Option

from app.errors import StartupError


def compile_kernels(
    portable: Annotated[
        bool, Option("--portable", help="For any processor of this architecture, as in an image.")
    ] = False,
) -> None:
    """Compile all the solvers' kernels now, so that no game has to wait for them."""
    from solvers.kernels.compiling.waiting import compile_all

    try:
        folders = compile_all(portable)
    except OSError as error:
        raise StartupError(f"cannot compile: {error}") from None
    print(f"The kernels are compiled, in {' and '.join(map(str, folders))}.")
