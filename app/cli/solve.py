"""`anynash solve`."""

import os
import signal
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import msgspec
from typer import Argument, Exit, Option

from app.cli.display import print_job
from app.cli.exits import BAD_INPUT, FAILURE, INTERRUPTED, is_refusal, leave, refusing_bad_input
from app.cli.files import loaded, read_game, with_reading_flags
from app.cli.waiting import busy_reading, solving
from app.importing import uncollected

if TYPE_CHECKING:
    from app.cli.local import Local
    from app.cli.remote import Remote

# Written out, since loading the registry would make --help slow. A test keeps it in step.
ALGORITHMS_HELP = """\b
Algorithms:
  auto          one equilibrium, of any game
  enumerate     all the equilibria
  ratings       ratings with intervals, from a log of matches or a table
  max-entropy   the most even equilibrium of a constant-sum game
  symmetric     an equilibrium in which both play alike
  logit         the equilibrium that players come to as their mistakes fade
  correlated    the best advice that both would follow
  stackelberg   the best mix to commit to; --option leader=column
  From the literature: lh, rrlh, lemke, rrl, ip-lh, split, anneal, ls-v, pns,
  ls-pns, mip-nash, lp, cfr

\b
Examples:
  anynash solve game.csv -a enumerate
  echo "[3 0; 5 1]" | anynash solve --symmetric
"""


@with_reading_flags
def solve(
    files: Annotated[
        list[Path] | None,
        Argument(
            metavar="FILE",
            help="A game in any format; A and then B; or many games. Or pipe one in.",
        ),
    ] = None,
    each: Annotated[
        bool, Option("--each", help="Every file is a game, even if there are two.")
    ] = False,
    algorithm: Annotated[
        str, Option("--algorithm", "-a", metavar="NAME", help="What to find; see below.")
    ] = "auto",
    option: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="For the algorithm.")
    ] = None,
    arithmetic: Annotated[str, Option(help="auto, float, exact or interval.")] = "auto",
    deadline: Annotated[float, Option(help="Seconds.")] = 30,
    budget: Annotated[float | None, Option(help="Seconds of the solver's own time.")] = None,
    max_steps: Annotated[int | None, Option(help="A cap on the algorithm's steps.")] = None,
    target_epsilon: Annotated[float, Option(help="Stop once ε is at most this.")] = 0,
    seed: Annotated[int, Option(help="The same seed gives the same answer.")] = 0,
    parallel: Annotated[int, Option(help="Searches to race; with many games, threads.")] = 1,
    json: Annotated[bool, Option("--json", help="Print the job alone, as JSON.")] = False,
    url: Annotated[
        str | None, Option(help="Solve on this service. Its key is ANYNASH_API_KEY.")
    ] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Solve a game, here or on a running service. Ctrl-C prints the best so far.

    Many games give a line of JSON each. The options from --format on are needed only when a file
    is ambiguous.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    fields: dict[str, Any] = {
        "algorithm": algorithm,
        "options": _options(option or []),
        "arithmetic": arithmetic,
    }
    limits = {"deadline_s": deadline, "budget_s": budget, "max_steps": max_steps}
    goal = {"target_epsilon": target_epsilon, "seed": seed, "parallel": parallel}
    fields |= {name: value for name, value in (limits | goal).items() if value is not None}
    interrupted, files = threading.Event(), files or []
    with refusing_bad_input():
        is_batch = len(files) > 2 or (each and bool(files))
        started = None if is_batch else _start(loaded(*files), reading, fields, url)
        signal.signal(signal.SIGINT, lambda *_: interrupted.set())
        if started is None:
            from app.cli.batch import solve_files

            raise Exit(solve_files(files, reading, fields, url, interrupted.is_set))
        with solving(started.status, deadline):
            job = started.finish(interrupted.is_set)
    if json:
        sys.stdout.buffer.write(msgspec.json.encode(job) + b"\n")
    else:
        print_job(job)
    if job["status"] == "failed":
        leave(job["error"], FAILURE)
    raise Exit(INTERRUPTED if job["status"] == "cancelled" else 0)


def _start(
    files: list[tuple[str, bytes]], reading: dict[str, Any], fields: dict[str, Any], url: str | None
) -> "Local | Remote | None":
    """None if two files turn out to be a game each."""
    try:
        with uncollected(), busy_reading(files):
            if url:
                from app.cli.remote import post_files

                return post_files(url, files, reading | fields)
            from app.cli.local import Local

            return Local(read_game(files, reading), fields)
    except ValueError as error:
        if len(files) == 2 and is_refusal(error) and error.code == "whole_game":
            return None
        raise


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
