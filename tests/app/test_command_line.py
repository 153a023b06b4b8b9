import json
import os
import pty
import re
import signal
import socket
import subprocess
import sys
from importlib.metadata import version

import pytest

from app.cli.flags import with_flags
from solvers.running.registry import ALGORITHMS
from tests.support import oracle
from tests.support.games import ROOT, SMALL
from tests.support.processes import ANYNASH, anynash, environment


def test_strategies_are_shown_by_label_in_fractions():
    done = anynash("solve", ROOT / "examples/inspection.json")
    assert done.returncode == 0
    assert "proved exactly" in done.stdout
    assert "payoff -12/19\n  audit  10/37\n  trust  27/37" in done.stdout


def test_a_label_cannot_drive_the_terminal():
    game = {"A": [[1]], "row_labels": ["\x1b[2J\n[red]x"]}
    assert "\\x1b[2J\\n[red]x" in anynash("solve", "-", given=json.dumps(game)).stdout


def test_a_generated_game_is_solved_on_a_service_as_json(service):
    game = anynash("generate", "covariant", "--size", 9, "--seed", 4, "--r", -0.5).stdout
    done = anynash("solve", "-", "--json", "--url", service.url, given=game)
    oracle.check_certified(json.loads(game), json.loads(done.stdout))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["absent.csv"], 2, "absent.csv: No such file"),
        (["-", "--algorithm", "lh", "--option", "label=9"], 2, "--option label is 9"),
        (["-", "--url", "http://127.0.0.1:{port}"], 1, "no anynash service answers"),
    ],
    ids=["file", "option", "service"],
)
def test_exit_codes_tell_bad_input_from_failure(arguments, code, message):
    with socket.socket() as unheard:  # held, so that no other test's server takes its port
        unheard.bind(("127.0.0.1", 0))
        arguments = [one.format(port=unheard.getsockname()[1]) for one in arguments]
        done = anynash("solve", *arguments, given=json.dumps(SMALL))
    assert (done.returncode, done.stdout) == (code, "")
    assert message in done.stderr


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best(tmp_path, hard):
    (tmp_path / "game").write_text(json.dumps(hard))
    screen, terminal = pty.openpty()
    env = environment() | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    command = [*ANYNASH, "solve", tmp_path / "game", "--algorithm", "anneal", "--deadline", "600"]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"e-0" not in shown or b"s left" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        printed = process.stdout.read().decode()
    os.close(screen)
    assert process.returncode == 130
    assert b"Reading game (" in shown
    assert printed.startswith("Interrupted: ε = ")
    assert "Column player" in printed


def test_help_loads_no_solver():
    command = [sys.executable, "-X", "importtime", "-m", "anynash", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--deadline" in done.stdout
    assert not any(heavy in done.stderr for heavy in ("numpy", "solvers", "fastapi"))


def test_piped_input_needs_no_dash_and_a_continuum_is_explained():
    shown = anynash("solve", "-a", "enumerate", given='{"A": [["1/3", "1/3"]]}').stdout
    assert shown.startswith(
        "Solved: 2 equilibria and the mixes below, proved exactly, and no others"
    )
    assert "Payoffs 1/3 and -1/3\n  Row player: row 1\n  Column player: column 2" in shown
    assert "between 1 and 2 is an equilibrium too.\n  While the row player keeps" in shown


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("deadline_s is -1; it should be more", "--deadline is -1; it should be more"),
        ("unknown option 'options.z'; see", "unknown --option z; see"),
        ("fill it, or set missing", "fill it, or set --missing"),
        (
            "the player's; set layout=pairs or symmetric=true",
            "the player's; set --layout pairs or --symmetric",
        ),
        ("line 2 is 'max_steps, set missing'", "line 2 is 'max_steps, set missing'"),
    ],
)
def test_messages_name_flags_but_leave_the_users_words(message, shown):
    assert with_flags(message) == shown


def test_the_version_and_every_algorithm_can_be_found():
    assert anynash("--version").stdout == f"anynash {version('anynash')}\n"
    assert set(re.findall(r"[\w-]+", anynash("solve", "-h").stdout)) >= set(ALGORITHMS)


@pytest.mark.parametrize("is_remote", [False, True])
def test_many_files_give_a_line_of_json_each(service, is_remote):
    files = [ROOT / "examples/inspection.json", "absent.csv", ROOT / "examples/night_out.csv"]
    done = anynash("solve", *files, *["--url", service.url] * is_remote)
    first, absent, last = map(json.loads, done.stdout.splitlines())
    oracle.check_certified(json.loads(files[0].read_text()), first)
    assert (done.returncode, absent["file"], absent["best"]) == (2, "absent.csv", None)
    assert (last["best"]["certified"], last["row_labels"]) == (True, ["concert", "match"])


def test_show_prints_the_game_or_the_flags_that_would_settle_it():
    table = "\tl\tr\nu\t3,1\t0,5\nd\t2,4\t1,1"
    asked = anynash("show", "-", given=table)
    assert (asked.returncode, "  --layout pairs  " in asked.stderr) == (2, True)
    assert (
        "u  3, 1  0, 5\nd  2, 4  1, 1"
        in anynash("show", "-", "--layout", "pairs", given=table).stdout
    )
