"""Each form of game, everywhere that a game goes."""

import json
import signal
from fractions import Fraction

import pytest
from anynash_client import Client

import anynash
from tests.support.games import SMALL
from tests.support.n_player import IRRATIONAL, check_n_player
from tests.support.processes import Server, eventually
from tests.support.processes import anynash as command
from tests.support.trees import ENTRY, bayesian_tree, check_tree, planted

SCRIPT = "<script>alert(1)</script>"


def test_a_tree_is_posted_streamed_exported_and_verified(service):
    tree = anynash.generators.kuhn_poker()
    once = {"content": tree.to_efg(), "headers": {"Idempotency-Key": "kuhn"}}
    job = service.http.post("/v1/jobs?wait=100&parallel=2", **once).json()
    assert check_tree(tree.to_json(), job)[0] == Fraction(-1, 18)
    assert (job["players"], job["information_sets"]) == (tree.players, tree.information_sets)
    assert (
        service.http.post("/v1/jobs?parallel=2", **once).json()
        == job
        == [*service.events(job)][-1][2]
    )
    exports = [
        service.http.get(f"/v1/jobs/{job['id']}/game?format={kind}")
        for kind in ("json", "efg", "nfg")
    ]
    assert (exports[0].text, anynash.parse(exports[1].text).to_json(), exports[2].status_code) == (
        tree.to_json(),
        tree.to_json(),
        422,
    )
    verdict = service.http.post(
        "/v1/verify", json={"game": exports[0].json(), **job["best"]["exact"]}
    ).json()
    assert (verdict["certified"], verdict["subgame_perfect"]) == (True, True)


def test_forms_mix_in_a_batch_and_a_misfit_spoils_no_other(service):
    body = {"games": [ENTRY, SMALL, {"players": ["a"], "tree": {}}]}
    tree, matrix, bad = service.http.post("/v1/batches?wait=100", json=body).json()["results"]
    assert (tree["subgame_perfect"], matrix["best"]["certified"], bad["stop_reason"]) == (
        True,
        True,
        "error",
    )
    tree, matrix, _ = service.http.post("/v1/batches?wait=100&algorithm=lh", json=body).json()[
        "results"
    ]
    assert ("does not apply to a tree" in tree["error"], matrix["best"]["certified"]) == (
        True,
        True,
    )
    forms = {
        one["name"]: one["forms"] for one in service.http.get("/v1/algorithms").json()["algorithms"]
    }
    assert (forms["cfr"], forms["lh"]) == (["tree"], ["bimatrix"])


def test_a_hard_tree_shares_its_worker_survives_a_kill_and_is_cancelled(tmp_path):
    with Server(tmp_path / "log", workers=1) as server:
        job = server.with_trace(server.submit(bayesian_tree(0, 30, 3, 4), deadline_s=600), 2)
        check_tree(ENTRY, server.solve(ENTRY))
        before = server.job(job)
        server.pool()[0].send_signal(signal.SIGKILL)
        eventually(lambda: server.metrics()["worker_crashes_total"])
        steps = server.job(job)["steps"]
        eventually(lambda: server.job(job)["steps"] > steps)
        after = server.cancel(job)
    assert (after["status"], after["subgame_perfect"]) == ("cancelled", False)
    assert after["best"]["epsilon"] <= before["best"]["epsilon"]


def test_the_client_and_the_notebook(service):
    document = json.loads(json.dumps(ENTRY).replace("fight", SCRIPT).replace("Entrant", SCRIPT))
    local = anynash.solve(tree := planted(document), "enumerate")
    with Client(service.url) as client:
        job = client.solve(tree, algorithm="enumerate")
        assert (
            [one.to_dict() for one in client.equilibria(job)]
            == job.to_dict()["equilibria"]
            == local.to_dict()["equilibria"]
        )
        assert job.to_dict() == service.http.get(f"/v1/jobs/{job.id}").json()
        assert sorted(one.subgame_perfect for one in job.equilibria) == [False, False, True]
        assert (job.best.by_label(), job.best.exact.strategies) == (
            local.best.by_label(),
            local.best.exact.strategies,
        )
        assert client.verify(document, strategies=[[[1, 0]], [[1, 0]]]).subgame_perfect is False
        assert client.solve_batch([document, tree]).results[1].best.payoffs == (1, 1)
    for shown in (tree, local, local.best, job, job.best):
        assert "&lt;script&gt;" in shown._repr_html_()
        assert SCRIPT not in shown._repr_html_()
        assert len(repr(shown)) < 150


@pytest.mark.parametrize("is_remote", [False, True])
def test_the_command_line_answers_by_information_set(service, is_remote):
    efg = command("generate", "kuhn-poker", "--format", "efg").stdout
    printed = command("solve", *["--url", service.url] * is_remote, given=efg).stdout
    assert "proved exactly, sequential and subgame perfect" in printed
    assert "First, payoff -1/18" in printed
    assert ["card", "2", "33.3%", "check"] in map(str.split, printed.splitlines())
    assert "  enter: Incumbent moves" in command("show", given=json.dumps(ENTRY)).stdout


def test_many_players_over_http_in_the_client_and_in_the_terminal(service):
    game = anynash.NPlayerGame(
        IRRATIONAL, ["a", SCRIPT, "c"], [["up", "down"], None, [SCRIPT, "x"]]
    )
    job = service.http.post("/v1/jobs?wait=100", content=game.to_json()).json()
    check_n_player(game, job)
    assert (job["labels"], job["shape"], "x" in job["best"]) == (game.labels, [2, 2, 2], False)
    assert service.http.get(f"/v1/jobs/{job['id']}/game.nfg").text == game.to_nfg()
    with Client(service.url) as client:
        remote, advice = client.poll(job["id"]), client.solve(game, algorithm="correlated")
        assert remote.best.by_label() == anynash.solve(game).best.by_label()
        assert advice.correlated.cells == anynash.solve(game, "correlated").correlated.cells
        assert client.verify(game, **remote.best.exact.to_dict()).epsilon < 1e-30
        assert len(client.analyse(game)["security"]) == 3
    for shown in (game, anynash.solve(game), anynash.solve(game, "correlated"), remote, advice):
        assert "&lt;script&gt;" in shown._repr_html_()
        assert SCRIPT not in shown._repr_html_()
    assert "to within" in repr(remote)
    assert "is proved to lie within" in command("solve", given=game.to_nfg()).stdout
    market = command("generate", "cournot", "--size", 4, "--players", 4).stdout
    assert "Firm 4 can make sure of 0" in command("show", given=market).stdout
    listed = command("solve", "-a", "enumerate", "--option", "pure_only=true", given=market).stdout
    assert "pure equilibri" in listed
