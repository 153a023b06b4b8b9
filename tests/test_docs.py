"""The examples in the docs run, against a real service, and the docs keep up with the code."""

import json
import re
import shlex
import subprocess

import pytest

from app.settings import Settings
from solvers.formats import ReadOptions
from solvers.running.forms import NAMED
from tests.support.browser import needs_browser
from tests.support.games import ROOT
from tests.support.processes import ANYNASH, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
DOCUMENTED_URL = "http://127.0.0.1:8000"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)


def examples(language, start=""):
    return [
        pytest.param(code, id=f"{page.name}-{number}")
        for page in PAGES
        for number, code in enumerate(blocks(page, language))
        if code.startswith(start)
    ]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_print_what_they_say(page, service, capsys, monkeypatch, tmp_path):
    """A page's examples run in order, as in a notebook."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for code in blocks(page, "python"):
        exec(code.replace(DOCUMENTED_URL, service.url), names)
        promised = re.findall(r"^ *print\(.*\)  # (.*)", code, re.MULTILINE)
        printed = capsys.readouterr().out.splitlines()
        assert printed[len(printed) - len(promised) :] == promised
        assert promised or any(tmp_path.glob("*.png"))


@pytest.mark.parametrize("code", examples("sh", "curl"))
def test_curl_examples_end_certified(code, service):
    script = "set -e\n" + code.replace(DOCUMENTED_URL, service.url)
    output = subprocess.run(["sh", "-c", script], cwd=ROOT, capture_output=True, check=True).stdout
    assert b'"certified":true' in output
    assert b'"detail"' not in output


@pytest.mark.parametrize("code", examples("sh", "anynash"))
def test_commands_run(code, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = f'set -e\nanynash() {{ {shlex.join(ANYNASH)} "$@"; }}\n{code}'
    done = subprocess.run(
        ["sh", "-c", script], cwd=tmp_path, env=environment(), capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


@needs_browser
@pytest.mark.parametrize("code", examples("js"))
def test_javascript_examples_run_in_a_browser(code, service, browser):
    page = browser.new_page()
    page.goto(service.url)
    with page.expect_console_message(lambda message: "/" in message.text) as logged:
        page.evaluate(f"async () => {{ {code.replace(DOCUMENTED_URL, service.url)} }}")
    assert json.loads(logged.value.text)["y"] == ["2/5", "3/5"]


def test_every_setting_option_and_algorithm_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    options = [name for algorithm in NAMED.values() for name in algorithm.options.model_fields]
    settings = [name.upper() for name in Settings.model_fields]
    names = [*NAMED, *options, *ReadOptions.model_fields, *settings]
    assert [name for name in names if f"`{name}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
