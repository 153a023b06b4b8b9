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
from anynash_client import __version__

import anynash as library
from app.cli.flags import FLAGS, error_with_flags, with_flags
from solvers import generators
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from solvers.formats.options import ReadOptions
from solvers.running.request import Request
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


def interrupted_once(is_enough, game, *arguments):
    """What the terminal showed, and what was printed after Ctrl-C."""
    screen, terminal = pty.openpty()
    env = environment() | {"TERM": "xterm", "TTY_INTERACTIVE": "1", "COLUMNS": "80"}
    command = [*ANYNASH, "solve", game, "--deadline", "600", *arguments]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while not is_enough(shown):
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        printed = process.stdout.read().decode()
    os.close(screen)
    assert process.returncode == 130
    return shown, printed


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best(tmp_path, hard):
    (path := tmp_path / "game").write_text(json.dumps(hard))
    shown, printed = interrupted_once(re.compile(b"e-0.*s left").search, path, "-a", "anneal")
    assert b"Reading game (" in shown
    assert printed.startswith("Interrupted: ε = ")
    assert "Column player" in printed


@pytest.mark.parametrize("is_remote", [False, True], ids=["here", "on a service"])
def test_a_long_list_is_counted_as_it_grows_and_then_summarised(tmp_path, service, is_remote):
    (path := tmp_path / "game").write_text(generators.covariant(60, 1, -0.3).to_json())
    arguments = ["-a", "enumerate", *["--url", service.url] * is_remote]
    printed = interrupted_once(
        re.compile(rb"[3-9]\d equilibria|\d{3} equ").search, path, *arguments
    )[1]
    heading, *lines = printed.splitlines()
    count = re.match(r"Interrupted: ([\d,]+) equilibria", heading)[1]
    assert lines[-1] == f"These are the first 5 of {count}; --json has them all."
    assert len(lines) < 80
    assert max(map(len, lines)) <= 80


def test_numbers_that_are_read_together_are_in_one_style():
    shown = anynash("show", given='{"A": [["16/27", 0.59375], [2, 0.1234567891]]}').stdout
    assert re.search(r"16/27 +19/32\n2 +2 +0.1234567891", shown)
    half_long = json.dumps({"A": [[1, 0], [0, 1]], "B": [[0, 10**9], [2 * 10**9 + 1, 0]]})
    shares = re.findall(r"\d  (\S+)\n", anynash("solve", given=half_long).stdout)
    assert shares == ["0.666667", "0.333333", "0.5", "0.5"]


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
    assert "-1/3 (undominated)\n  Row player: row 1\n  Column player: column 2" in shown
    assert "between 1 and 2 is an equilibrium too.\n  While the row player keeps" in shown


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("deadline_s is -1; it should be more", "--deadline is -1; it should be more"),
        ("unknown option 'options.z'; see", "unknown --option z; see"),
        ("fill it, or set missing=VALUE", "fill it, or set --missing VALUE"),
        ("`encoding` 'x' is unknown", "--encoding 'x' is unknown"),
        ("first is a draw in the set results", "first is a draw in the set results"),
        (
            "the player's; set layout=pairs or symmetric=true",
            "the player's; set --layout pairs or --symmetric",
        ),
        ("line 2 is 'max_steps, set `missing`'", "line 2 is 'max_steps, set `missing`'"),
    ],
)
def test_messages_name_flags_but_leave_the_users_words(message, shown):
    assert with_flags(message) == shown


@pytest.mark.parametrize(
    ("code", "pointer", "subject"),
    [
        ("bad_value", "/labels", "--labels"),
        ("bad_value", "/game/labels", "labels"),
        ("bad_value", None, "labels"),
        ("bad_labels", "/labels", "labels"),
    ],
)
def test_a_first_word_is_a_flag_only_if_the_error_points_to_that_field(code, pointer, subject):
    assert error_with_flags("labels is 3", code, pointer) == f"{subject} is 3"


def test_every_field_of_a_request_has_its_flag():
    assert {*FLAGS, "options"} == {*Request.model_fields, *ReadOptions.model_fields}
    assert set(re.findall(r"--[\w-]+", anynash("solve", "-h").stdout)) >= set(FLAGS.values())


@pytest.mark.parametrize("is_remote", [False, True], ids=["here", "on a service"])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--layout", "x"], "--layout is 'x'"), (["--encoding", "x"], "--encoding 'x' is unknown")],
)
def test_a_refusal_names_its_flag(service, is_remote, arguments, message):
    done = anynash("solve", *arguments, *["--url", service.url] * is_remote, given="1 7\n3 4")
    assert done.stderr.startswith(f"anynash: {message}")


@pytest.mark.parametrize("is_remote", [False, True], ids=["here", "on a service"])
def test_two_files_that_each_hold_a_game_are_a_batch(service, is_remote):
    files = [ROOT / "examples/inspection.json", ROOT / "examples/night_out.csv"]
    with pytest.raises(library.InvalidInput) as refusal:
        library.read(*files)
    assert refusal.value.code == "whole_game"
    done = anynash("solve", *files, *["--url", service.url] * is_remote)
    entries = [*map(json.loads, done.stdout.splitlines())]
    assert [(one["file"], one["best"]["certified"]) for one in entries] == [
        (str(file), True) for file in files
    ]


def test_the_version_and_every_algorithm_can_be_found(service):
    assert anynash("--version").stdout == f"anynash {__version__}\n"
    assert version("anynash") == version("anynash-client") == __version__ == library.__version__
    assert service.http.get("/openapi.json").json()["info"]["version"] == __version__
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
