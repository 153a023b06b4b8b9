"""The page in a real browser, against a real service that has an API key."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.browser import needs_browser
from tests.support.games import ROOT
from tests.support.processes import Server, environment

pytestmark = needs_browser
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("page") / "log", workers=2, api_keys="sesame") as running:
        yield running


@pytest.fixture
def page(browser, server, tmp_path):
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, trouble = context.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith((server.url, "data:")) or trouble.append(r.url))
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_have_text("This service needs an API key.")
    page.keyboard.type("sesame")
    page.keyboard.press("Tab")
    expect(page.get_by_label("auto")).to_be_checked()
    yield page
    page.screenshot(path=tmp_path / "page.png", full_page=True)
    context.close()
    assert not trouble


def solve(page):
    page.get_by_role("button", name="Solve").click()


def test_a_label_stays_text_and_the_answer_survives_a_reload(page):
    label = "<script>alert(1)</script><img src=x onerror=alert(2)>"
    page.get_by_label("Name of row 1").fill(label)
    page.keyboard.press("Enter")
    for _ in range(2):
        expect(page.get_by_role("status")).to_have_text("Proved: an exact equilibrium.")
        expect(page.locator(".bar").first).to_have_text(label + "10/37")
        assert page.locator("#jobs script, #jobs img").count() == 0
        page.reload()


def test_the_copied_curl_command_solves_the_same_game(page):
    page.get_by_label("Name of row 1").fill("it's $HOME `x`")
    solve(page)
    page.get_by_text("curl command").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    command = page.evaluate("navigator.clipboard.readText()")
    job = json.loads(
        subprocess.check_output(command, shell=True, env=environment(api_key="sesame"))
    )
    assert (job["row_labels"][0], job["best"]["exact"]["x"][0]) == ("it's $HOME `x`", "10/37")


def test_algorithms_race_on_one_chart_until_cancelled(page):
    page.get_by_label("Hard game").check()
    page.get_by_label("Actions").fill("300")
    page.get_by_label("Deadline").fill("600")
    page.get_by_label("auto").uncheck()
    page.get_by_label("pns", exact=True).check()
    page.get_by_label("rrlh").check()
    solve(page)
    expect(page.locator("#chart path")).to_have_count(2)
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled, after")).to_have_count(2)
    expect(page.get_by_text("Not proved")).to_have_count(2)


def test_pasted_cells_are_read_and_an_ambiguity_is_put_in_words(page):
    page.evaluate("navigator.clipboard.writeText('\\tl\\tr\\nu\\t3,1\\t0,5\\nd\\t2,4\\t1,1')")
    page.get_by_label("A row 1 column 1").press("ControlOrMeta+v")
    solve(page)
    expect(page.get_by_role("alert")).to_contain_text("layout=pairs")
    page.locator("[name=layout]").select_option("pairs")
    solve(page)
    expect(page.get_by_text("Row player, payoff").first).to_be_visible()


def test_a_dropped_file_is_solved_at_phone_width(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.evaluate(
        """(text) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], "night out.csv"));
          document.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
        }""",
        (ROOT / "examples/night_out.csv").read_text(),
    )
    solve(page)
    expect(page.locator(".bar").first).to_contain_text("concert")
    page.get_by_label("Edit").check()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_api_docs_load_from_this_host_alone(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("/v1/verify").first).to_be_visible()


def test_all_equilibria_are_listed(page):
    page.get_by_label("Example").select_option("Night out")
    page.get_by_label("auto").uncheck()
    page.get_by_label("enumerate").check()
    solve(page)
    expect(page.get_by_text("3 extreme equilibria, and there are no others.")).to_be_visible()
    expect(page.get_by_role("listitem")).to_have_count(3)
