"""The page in a real browser, on a laptop and on a phone, against a real service."""

import csv
import json
import subprocess

import numpy as np
import pytest
from playwright.sync_api import expect

from solvers import Game, NPlayerGame, generators, read, solve
from tests.support.browser import needs_browser, serious_findings
from tests.support.games import ROOT
from tests.support.n_player import IRRATIONAL
from tests.support.processes import Server, environment
from tests.support.refinements import THREAT
from tests.support.trees import ENTRY

pytestmark = needs_browser
expect.set_options(timeout=60_000)
SCREENS = {"laptop": {"width": 1366, "height": 768}, "phone": {"width": 375, "height": 667}}
SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>"
AMBIGUOUS = "\tl\tr\nu\t3,1\t0,5\nd\t2,4\t1,1"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("page") / "log", workers=2, api_keys="sesame") as running:
        yield running


@pytest.fixture(scope="module", params=SCREENS)
def tab(request, browser, server):
    permissions = ["clipboard-read", "clipboard-write"]
    context = browser.new_context(viewport=SCREENS[request.param], permissions=permissions)
    page, trouble = context.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
    own = (server.url, "data:", "blob:")
    page.on("request", lambda sent: sent.url.startswith(own) or trouble.append(sent.url))
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_have_text("This service needs an API key.")
    page.keyboard.type("sesame")
    page.keyboard.press("Tab")
    expect(page.get_by_text("can make sure of")).to_be_visible()
    yield page, trouble
    context.close()


@pytest.fixture
def page(tab, server, tmp_path):
    """Whatever a test leaves on show must fit the screen and pass axe-core."""
    page, trouble = tab
    page.evaluate("sessionStorage.removeItem('draft')")
    page.goto(server.url)
    yield page
    page.screenshot(path=tmp_path / "page.png")
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    assert (serious_findings(page), trouble) == ([], [])


def cell(page, side, row, column):
    return page.get_by_label(f"{side} player's payoff in row {row} column {column}", exact=True)


def payoffs(page):
    return page.locator(".cell input").evaluate_all("all => all.map(input => input.value)")


def ask(page, question=None, example=None):
    if example:
        page.get_by_label("Example").select_option(example)
    if question:
        page.get_by_label(question).check()
    page.get_by_role("button", name="Solve", exact=True).press("Enter")


def expect_answer(page, headline):
    expect(page.locator("#headline")).to_have_text(headline)
    expect(page.get_by_role("status")).to_be_in_viewport(ratio=0.99)


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell(page, "row", 1, 1).press("ControlOrMeta+v")


def drop(page, name, text):
    page.evaluate(
        """([name, text]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
        }""",
        [name, text],
    )


def downloaded(page, kind):
    with page.expect_download() as download:
        page.get_by_role("button", name=f"Download {kind}").press("Enter")
    return download.value.path()


def test_the_first_example_is_solved_by_keyboard_alone(page):
    for key in ("Tab", "Tab", "ArrowUp", "Tab", "Enter"):
        page.keyboard.press(key)
    expect_answer(page, "An equilibrium")
    expect(page.get_by_text("Row player payoff -12/19")).to_be_in_viewport()
    expect(page.locator(".edge")).to_have_text(["10/37", "27/37", "17/19", "2/19"])
    assert page.locator("input.best").evaluate_all("all => all.map(i => i.value)") == [
        "0",
        "5/2",
        "0",
        "10/3",
    ]
    expect(page.get_by_role("img", name="Best-reply curves")).to_be_visible()
    expect(page.get_by_role("img", name="ε against time")).to_be_hidden()


def test_a_small_game_gets_all_its_equilibria_and_each_can_be_shown(page):
    ask(page, example="Night out")
    expect_answer(page, "Exactly 3 equilibria")
    expect(page.get_by_role("img", name="Payoffs of each")).to_be_visible()
    page.locator("[name=listed]").first.focus()
    for key in ("ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator(".edge")).to_have_text(["3/5", "2/5", "2/5", "3/5"])


def test_a_continuum_is_explained(page):
    ask(page, example="Market entry")
    expect_answer(page, "Infinitely many equilibria")
    expect(page.get_by_text("while the row player keeps to the same strategy")).to_be_visible()


def test_ratings_are_ranked(page):
    ask(page, "Ratings", "Win rates")
    expect_answer(page, "Ratings")
    ratings = [float(text) for text in page.locator(".ranking td:nth-child(3)").all_inner_texts()]
    assert (len(ratings), ratings[0]) == (5, 50)
    assert ratings == sorted(ratings, reverse=True)


def test_a_log_gets_intervals_on_one_axis_and_its_win_rates(page):
    page.locator("#files").set_input_files(path := ROOT / "examples/matches.csv")
    expect(page.get_by_text("Read as a log")).to_be_visible()
    page.locator("#solve").click()
    expect(page.get_by_text("Estimated from the matches, and not proved.")).to_be_visible()
    game = Game.read(path)
    ratings = solve(game, "ratings").ratings
    order = np.argsort(ratings.row)[::-1]
    assert page.locator(".ranking tbody th").all_inner_texts() == [
        game.row_labels[i] for i in order
    ]
    boxes = [line.bounding_box() for line in page.locator(".ranking .interval").all()]
    drawn = [end for box in boxes for end in (box["x"], box["x"] + box["width"])]
    assert np.corrcoef(drawn, np.array(ratings.intervals)[order].ravel())[0, 1] > 0.999
    i, j = order[0], order[2]
    cell = page.locator(".rates tr:nth-child(2) td").nth(2)
    expect(cell).to_have_text(f"{int(100 * game.A[i, j] + 0.5)}% ({game.counts[i, j]})")


def test_a_commitment_and_a_mediators_advice(page):
    page.get_by_label("Best commitment").check()
    page.get_by_label("Who moves first?").select_option("column")
    ask(page, example="Night out")
    expect_answer(page, "The best commitment for the column player")
    expect(page.locator(".edge")).to_have_text(["0", "1", "0", "1"])
    page.get_by_text("More questions").press("Enter")
    ask(page, "With a mediator", "Inspection")
    expect_answer(page, "The best correlated equilibrium")
    expect(page.locator(".edge")).to_have_text(["10/37", "27/37", "17/19", "2/19"])


def test_arrows_move_between_cells_and_no_digit_is_hidden(page):
    page.get_by_label("Example").select_option("Price war")
    page.get_by_label("Kind of game").select_option("general")
    cell(page, "row", 1, 1).select_text()
    cell(page, "row", 1, 1).focus()
    for key in ("ArrowRight", "ArrowDown", "ArrowDown", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    page.keyboard.type("12500")
    expect(cell(page, "row", 2, 2)).to_have_value("12500")
    expect(page.locator("th.dominated input").first).to_have_value("luxury")
    is_clipped = "all => all.filter(node => node.scrollWidth > node.clientWidth + 1).length"
    assert page.locator(".cell input, .scroll").evaluate_all(is_clipped) == 0


def test_a_smaller_size_loses_no_payoff(page):
    before = payoffs(page)
    for rows in ("1", "2"):
        page.get_by_label("Rows").fill(rows)
        page.keyboard.press("Tab")
        expect(page.locator("#title")).to_have_text(f"The game, {rows}×2")
    assert payoffs(page) == before


def test_an_answer_says_when_the_game_has_changed_even_after_a_reload(page):
    ask(page, example="Night out")
    expect_answer(page, "Exactly 3 equilibria")
    solved = payoffs(page)
    page.reload()
    expect_answer(page, "Exactly 3 equilibria")
    assert payoffs(page) == solved
    expect(page.get_by_text("The game has changed")).to_be_hidden()
    cell(page, "row", 1, 1).fill("-7")
    for _ in range(2):
        expect(page.get_by_text("The game has changed")).to_be_visible()
        expect(cell(page, "row", 1, 1)).to_have_value("-7")
        expect(page.locator(".edge")).to_have_text([""] * 4)
        page.reload()
    page.get_by_role("button", name="Bring that game back").press("Enter")
    expect(cell(page, "row", 1, 1)).to_have_value("3")
    expect(page.get_by_text("The game has changed")).to_be_hidden()
    cell(page, "row", 1, 1).fill("4")


def test_a_label_stays_text_on_the_page_in_curl_and_in_a_spreadsheet(page):
    labels = [SCRIPT, "=it's $HOME `x`"]
    for number, label in enumerate(labels, 1):
        page.get_by_label(f"Name of row {number}").fill(label)
    page.keyboard.press("Enter")
    expect_answer(page, "Exactly 1 equilibrium")
    expect(page.locator(".bar").first).to_have_text(SCRIPT + "10/37")
    assert page.locator("main script, main img").count() == 0
    assert Game.read(downloaded(page, "CSV")).row_labels == [SCRIPT, f"'{labels[1]}"]
    page.get_by_text("The same with curl").press("Enter")
    page.get_by_role("button", name="Copy").press("Enter")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    command = page.evaluate("navigator.clipboard.readText()")
    job = json.loads(
        subprocess.check_output(command, shell=True, env=environment(api_key="sesame"))
    )
    assert (job["row_labels"], job["best"]["exact"]["x"][0]) == (labels, "10/37")


def test_an_ambiguous_paste_offers_its_readings_with_previews(page):
    paste(page, AMBIGUOUS)
    expect(page.get_by_text("Which is your game?")).to_be_in_viewport()
    expect(page.locator(".choices .preview")).to_have_count(2)
    assert serious_findings(page) == []
    page.get_by_role("button", name="pairs in the cells").press("Enter")
    expect(cell(page, "column", 2, 1)).to_have_value("4")
    page.keyboard.press("Enter")
    expect_answer(page, "Exactly 1 equilibrium")
    paste(page, AMBIGUOUS)
    expect(page.locator(".choices .preview")).to_have_count(2)
    expect(page.get_by_text("The game has changed")).to_be_visible()


def test_a_bad_cell_of_a_file_is_marked_and_can_be_mended(page):
    table = "name,1x,b\nup,1,2\n1x,3,1x\n"
    drop(page, "bad.csv", table)
    expect(page.get_by_text("line 3 column 3 is '1x'")).to_be_in_viewport(ratio=0.99)
    expect(page.locator("mark")).to_have_text("1x")
    page.keyboard.type("4")
    expect(cell(page, "row", 2, 2)).to_have_value("4")
    drop(page, "blank.csv", table.replace("3,1x", "3,"))
    page.get_by_label("Read blank cells as").fill("9")
    page.keyboard.press("Enter")
    expect(cell(page, "row", 2, 2)).to_have_value("9")
    page.get_by_role("button", name="minimize").press("Enter")
    expect(page.get_by_label("These are costs")).to_be_checked()
    drop(page, "bad.csv", table)
    expect(page.locator("mark")).to_be_in_viewport()


def test_a_typed_mistake_and_a_refusal_are_in_sight(page):
    ask(page, "Ratings")
    expect(page.get_by_text("needs a constant-sum game")).to_be_in_viewport(ratio=0.99)
    cell(page, "column", 2, 1).fill("1/0")
    page.keyboard.press("Enter")
    expect(page.get_by_text("row 2 column 1 is “1/0”")).to_be_in_viewport(ratio=0.99)
    expect(cell(page, "column", 2, 1)).to_have_attribute("aria-invalid", "true")


def test_an_opened_file_appears_and_downloads_as_the_same_game(page):
    page.locator("#files").set_input_files(ROOT / "examples/price_war.nfg")
    expect(page.get_by_label("Name of row 2")).to_have_value("middle")
    for kind in ("CSV", "JSON"):
        assert (
            Game.read(downloaded(page, kind)).to_json()
            == Game.read(ROOT / "examples/price_war.nfg").to_json()
        )


def test_a_large_game_is_a_heat_map_that_can_be_edited(page):
    a = np.random.default_rng(0).integers(100, size=(30, 40))
    drop(page, "large.json", json.dumps({"A": a.tolist()}))
    expect(page.get_by_label("One equilibrium")).to_be_checked()
    for key in ("ArrowDown", "ArrowRight"):
        page.get_by_role("img", name="Heat map").press(key)
    cell(page, "row", 4, 8).select_text()
    cell(page, "row", 4, 8).press("ArrowDown")
    page.keyboard.type("77")
    a[4, 7] = 77
    assert np.array_equal(Game.read(downloaded(page, "JSON")).A, a)
    ask(page)
    expect_answer(page, "An equilibrium")
    expect(page.locator(".edge.row").first).not_to_be_empty()


def test_algorithms_race_on_one_chart_until_stopped(page):
    page.get_by_text("More questions").press("Enter")
    page.get_by_label("Race algorithms").check()
    page.get_by_label("Deadline").fill("600")
    page.get_by_label("auto").uncheck()
    page.get_by_label("lh", exact=True).check()
    ask(page, example="Hard, 400×400")
    expect(page.locator("#progress path")).to_have_count(2)
    page.get_by_role("button", name="Stop").press("Enter")
    expect(page.get_by_role("status")).to_contain_text("Not proved")
    expect(page.locator(".legend li")).to_contain_text(["lh: ε", "rrlh: ε"])
    expect(page.get_by_text("Time since posting")).to_be_visible()


def test_the_api_docs_load_from_this_host_alone(tab, server):
    page, trouble = tab
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("/v1/verify").first).to_be_visible()
    assert not trouble


def test_a_small_tree_is_drawn_with_its_answer(page):
    ask(page, example="Beer or quiche, a tree")
    expect_answer(page, "A subgame perfect equilibrium")
    expect(page.locator(".tree .link")).to_have_count(2)
    expect(page.locator(".tree .played").first).to_be_attached()
    expect(page.get_by_label("Best commitment")).to_be_hidden()
    page.reload()
    expect(page.locator(".sets tbody tr")).to_have_count(4)


def test_a_tree_s_labels_stay_text_and_each_equilibrium_can_be_shown(page):
    paste(page, json.dumps(ENTRY).replace("fight", SCRIPT).replace("Entrant", SCRIPT))
    expect(page.locator("#title")).to_have_text("The game, a tree for 2 players")
    ask(page, "All equilibria")
    expect_answer(page, "Infinitely many equilibria")
    page.get_by_role("row").filter(has_text="yes").get_by_role("radio").press("Space")
    expect(page.locator(".tree .played text")).to_have_text(["enter", "share"])
    expect(page.locator(".worth")).to_contain_text(SCRIPT)


def test_a_tree_has_beliefs_and_a_list_of_the_subgame_perfect(page):
    paste(page, json.dumps(THREAT))
    ask(page)
    expect(page.locator("#verdict")).to_contain_text("sequential")
    expect(page.locator(".sets tbody tr").last).to_contain_text("0%, 100%")
    paste(page, json.dumps(ENTRY))
    ask(page, "All equilibria")
    expect_answer(page, "Infinitely many equilibria")
    page.get_by_label("Only the subgame perfect ones").check()
    ask(page)
    expect_answer(page, "Exactly 1 subgame perfect equilibrium")


def test_a_large_tree_is_a_table_that_can_be_searched(page, tmp_path):
    (path := tmp_path / "leduc.efg").write_text(generators.leduc_poker().to_efg())
    page.locator("#files").set_input_files(path)
    expect(page.get_by_text("The first 100 of 936 information sets.")).to_be_visible()
    ask(page)
    expect_answer(page, "A subgame perfect equilibrium")
    page.get_by_label("Find an information set").press_sequentially("first 3a 3b raise")
    expect(page.locator(".sets tbody tr").first).to_contain_text("3a")
    expect(page.get_by_text("The first 100 of")).to_be_hidden()


def test_three_players_are_a_matrix_for_each_choice_of_the_third(page):
    paste(page, NPlayerGame(IRRATIONAL, ["a", "b", SCRIPT], [None, [SCRIPT, "r"], None]).to_json())
    expect(page.locator(".slices table")).to_have_count(2)
    ask(page)
    expect_answer(page, "An equilibrium")
    expect(page.locator("#verdict")).to_contain_text("Proved to lie within")
    expect(page.locator("#details .bar")).to_have_count(6)
    expect(page.locator(".slices caption").first).to_contain_text(SCRIPT)
    ask(page, "All equilibria")
    expect_answer(page, "Exactly 1 equilibrium")
    expect(page.locator("#verdict")).to_contain_text("Proved to within")
    page.get_by_label("Only those in which nobody mixes").check()
    ask(page)
    expect_answer(page, "No pure equilibrium")


def test_the_example_of_three_firms(page):
    ask(page, example="Three firms")
    expect_answer(page, "An equilibrium")
    expect(page.locator("#details h3")).to_have_count(3)


def answer_table(page):
    with open(downloaded(page, "the answer as CSV"), encoding="utf-8-sig", newline="") as file:
        return [*csv.reader(file)]


def test_the_answer_downloads_whole_and_as_a_table(page):
    page.get_by_label("Name of row 1").fill("=1+1")
    ask(page)
    expect_answer(page, "Exactly 1 equilibrium")
    job = json.loads(downloaded(page, "the answer as JSON").read_text())
    assert job["equilibria"][0]["exact"]["x"] == ["10/37", "27/37"]
    heading, first, *others = answer_table(page)
    assert heading == ["answer", "player", "action", "probability", "exactly"]
    assert (first, len(others)) == (["1", "row", "'=1+1", str(10 / 37), "10 / 37"], 3)


def test_the_answer_of_a_tree_downloads_by_information_set(page):
    page.locator("#files").set_input_files(ROOT / "examples/entry.json")
    expect(page.locator("#title")).to_contain_text("tree")
    ask(page)
    expect_answer(page, "A subgame perfect equilibrium")
    tree = read(ROOT / "examples/entry.json")
    expected = [
        [player, name, action]
        for player, own in zip(tree.players, solve(tree).best.by_label(), strict=True)
        for name, mix in own.items()
        for action in mix
        if mix[action]
    ]
    assert [row[1:4] for row in answer_table(page)[1:]] == expected


def test_a_logs_names_stay_text_and_its_ratings_download(page):
    rounds = [(SCRIPT, "b", SCRIPT), ("b", "c", "b"), ("c", SCRIPT, "c"), ("b", SCRIPT, SCRIPT)] * 5
    drop(page, "log.csv", "\n".join(map(",".join, [("home", "away", "winner"), *rounds])))
    expect(page.get_by_text("Read as a log")).to_be_visible()
    ask(page)
    expect_answer(page, "Ratings")
    assert SCRIPT in page.locator(".ranking tbody th").all_inner_texts()
    assert page.locator("main script, main img").count() == 0
    rows = {name: numbers for side, name, *numbers in answer_table(page) if side == "row"}
    rating, low, high = map(float, rows[SCRIPT])
    assert low <= rating <= high


def test_a_question_among_the_others_stays_in_sight(page):
    page.get_by_text("More questions").press("Enter")
    ask(page, "With a mediator", "Night out")
    expect_answer(page, "The best correlated equilibrium")
    expect(page.get_by_label("With a mediator")).to_be_visible()
    assert sum(float(row[2]) for row in answer_table(page)[1:]) == pytest.approx(1)
    page.reload()
    expect(page.locator("#more summary")).to_have_text(
        "More questions and settings: With a mediator"
    )


@pytest.mark.parametrize("size", [5, 6])
def test_no_probability_is_clipped(page, size):
    a = np.random.default_rng(3).integers(-999, 999, (size, size)) + 3000 * np.eye(size, dtype=int)
    names = [f"strategy {at}" for at in range(size)]
    game = {"A": a.tolist(), "B": (1 - 2 * a).tolist(), "row_labels": names, "column_labels": names}
    drop(page, "game.json", json.dumps(game))
    expect(page.locator("#title")).to_have_text(f"The game, {size}×{size}")
    ask(page)
    expect_answer(page, "Exactly 1 equilibrium")
    page.locator("#matrix").scroll_into_view_if_needed()
    frame = page.locator("#board .scroll").bounding_box()
    for text in page.locator(".edge span:not(.fill), .cell input").all():
        box = text.bounding_box()
        assert frame["x"] <= box["x"] < box["x"] + box["width"] <= frame["x"] + frame["width"]


def test_a_zero_sum_game_shows_each_number_once_and_in_one_style(page):
    drop(page, "game.json", '{"A": [["16/27", 0.25, 1], [0.125, 0.59375, 2]]}')
    expect(page.locator("#title")).to_have_text("The game, 2×3")
    shown = page.locator(".cell input:visible").evaluate_all("all => all.map(one => one.value)")
    assert shown == ["16/27", "1/4", "1", "1/8", "19/32", "2"]
    expect(page.locator("#matrix .best-for-column")).to_have_count(2)
    ask(page)
    expect_answer(page, "Exactly 1 equilibrium")
    expect(page.locator(".edge")).to_have_text(["405/701", "296/701", "297/701", "404/701", "0"])
    page.locator("#matrix").scroll_into_view_if_needed()
