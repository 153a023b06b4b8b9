"""`anynash solve`."""

import os
import signal
import sys
import threading
from typing import Annotated, Any

from typer import Exit, Option

from app.cli.exits import BAD_INPUT, FAILURE, INTERRUPTED, leave, refusing_bad_input
from app.cli.files import BFile, File, loaded, read_game, with_reading_flags

Text = str | None


@with_reading_flags
def solve(
    file: File,
    b_file: BFile = None,
    algorithm: str = "auto",
    option: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="For the algorithm.")
    ] = None,
    arithmetic: Annotated[str, Option(help="auto, float or exact.")] = "auto",
    deadline: Annotated[float, Option(help="Seconds.")] = 30,
    budget: Annotated[float | None, Option(help="Seconds of the solver's own time.")] = None,
    max_steps: int | None = None,
    target_epsilon: float = 0,
    seed: int = 0,
    parallel: Annotated[int, Option(help="Searches to race.")] = 1,
    json: Annotated[bool, Option("--json", help="Print the job alone, as JSON.")] = False,
    url: Annotated[Text, Option(help="Solve on this service. Its key is ANYNASH_API_KEY.")] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Solve a game, here or on a running service. Ctrl-C prints the best so far.

    The options from --format on are needed only when a file is ambiguous.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import msgspec

    from app.cli.display import live_status, print_job
    from app.cli.solving import LocalSolve, RemoteSolve, ServiceFailure
    from solvers.games.validation import validated
    from solvers.running.request import Request

    limits = {"deadline_s": deadline, "budget_s": budget, "max_steps": max_steps}
    search = {"algorithm": algorithm, "options": _options(option or []), "arithmetic": arithmetic}
    interrupted = threading.Event()
    with refusing_bad_input():
        goal = {"target_epsilon": target_epsilon, "seed": seed, "parallel": parallel}
        request = validated(Request, search | limits | goal)
        game = read_game(loaded(file, b_file), reading)
        request.options_for(game)
        try:
            solving = RemoteSolve(url, game, request) if url else LocalSolve(game, request)
            signal.signal(signal.SIGINT, lambda *_: interrupted.set())
            with live_status(solving.status, deadline, shown=not json):
                job = solving.finish(interrupted.is_set)
        except ServiceFailure as error:
            leave(error, FAILURE)
    if json:
        sys.stdout.buffer.write(msgspec.json.encode(job) + b"\n")
    else:
        print_job(job)
    if job["status"] == "failed":
        leave(job["error"], FAILURE)
    raise Exit(INTERRUPTED if job["status"] == "cancelled" else 0)


def _options(settings: list[str]) -> dict[str, Any]:
    import json

    options = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            leave(f"--option {setting!r} should be NAME=VALUE", BAD_INPUT)
        try:
            options[name] = json.loads(text)
        except ValueError:
            options[name] = text
    return options
