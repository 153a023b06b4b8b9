import asyncio
import io
import json

import numpy as np
import pytest
from anynash_client import AsyncClient, Client, RequestRefused

from tasks.connection.address import RedisAddress
from tasks.connection.clients import blocking_client
from tests.support import oracle
from tests.support.games import ENDLESS, SMALL, covariant
from tests.support.processes import eventually

GAMES = [covariant(3 + seed % 2, seed) for seed in range(900)]


def post(service, games, wait=100, headers=None, **fields):
    return service.http.post(
        f"/v1/batches?wait={wait}", json={"games": games, **fields}, headers=headers
    )


def events(service, batch):
    text = service.http.get(f"/v1/batches/{batch['id']}/events").text
    messages = [
        dict(line.split(": ", 1) for line in m.splitlines())
        for m in text.split("\n\n")
        if "data" in m
    ]
    return [(message["event"], json.loads(message["data"])) for message in messages]


def test_answers_come_in_order_and_a_bad_game_spoils_only_its_own(service):
    odd = [{"A": [["1/3", 2**53 + 1]]}, {"A": [[2**53 + 1, 2**53]], "B": [[0, 0]]}]
    response = post(service, [*GAMES, *odd, {"A": [[1, 2], [3]]}, {"A": [[]]}, 7], deadline_s=100)
    batch = response.json()
    assert (response.status_code, batch["status"], batch["total"], batch["finished"]) == (
        200,
        "done",
        905,
        905,
    )
    for game, entry in list(zip([*GAMES, *odd], batch["results"], strict=False))[::-7]:
        oracle.check_certified(game, entry)
    assert [entry["stop_reason"] for entry in batch["results"]] == ["equilibrium"] * 902 + [
        "error"
    ] * 3
    assert "row 2 has 1 entry" in batch["results"][902]["error"]
    *earlier, last = events(service, batch)
    assert (
        last == ("done", batch) == ("done", service.http.get(response.headers["location"]).json())
    )
    assert [data["finished"] for kind, data in earlier if kind == "progress"][-1] == 905
    assert service.status(f"/v1/jobs/{batch['id']}") == 404
    assert service.http.delete(response.headers["location"]).status_code == 204
    assert service.status(response.headers["location"]) == 404


def test_a_key_makes_a_batch_safe_to_send_again(service):
    first, again, other = (
        post(service, g, headers={"Idempotency-Key": "many"}) for g in ([SMALL], [SMALL], GAMES[:1])
    )
    assert (first.json(), other.status_code) == (again.json(), 422)


def test_a_killed_worker_s_games_are_each_answered_once_and_a_cancel_keeps_the_best(service, hard):
    games = [*GAMES[:20], covariant(130, seed=0), *GAMES[20:40], hard]
    batch = post(service, games, 0, algorithm="rrlh", deadline_s=600).json()
    path = f"/v1/batches/{batch['id']}"
    eventually(lambda: service.http.get(path).json()["finished"] == 40)
    crashes = service.metrics()["worker_crashes_total"]
    for process in service.pool():
        process.kill()
    eventually(
        lambda: (
            (now := service.metrics())["worker_crashes_total"] > crashes and not now["queue_depth"]
        )
    )
    oracle.check_certified(SMALL, service.solve(SMALL))
    store = blocking_client(RedisAddress.parse(f"unix://{service.log.parent}/.anynash/valkey.sock"))
    eventually(lambda: store.hexists(f"anynash:job:{batch['id']}", "bests:1"))
    batch = service.http.post(f"{path}/cancel").json()
    assert (batch["status"], batch["results"][-1]["stop_reason"]) == ("cancelled", "cancelled")
    oracle.check_profile(hard, batch["results"][-1]["best"])
    answered = [
        at for kind, data in events(service, batch) if kind == "results" for at in data["positions"]
    ]
    assert len(answered) == len(set(answered)) >= 40


def test_a_cancelled_batch_keeps_each_list_so_far(service):
    games = [covariant(60, seed, r=-0.3) for seed in range(2)]
    batch = post(service, games, 0, algorithm="enumerate", deadline_s=600).json()
    path = f"/v1/batches/{batch['id']}"
    store = blocking_client(RedisAddress.parse(f"unix://{service.log.parent}/.anynash/valkey.sock"))

    def both_have_some():
        shown = json.loads(store.hget(f"anynash:job:{batch['id']}", "bests:0") or "{}")
        return [bool(found["equilibria"]) for found in shown.get("findings", ())] == [True, True]

    eventually(both_have_some)
    for game, entry in zip(
        games, service.http.post(f"{path}/cancel").json()["results"], strict=True
    ):
        assert (entry["stop_reason"], entry["complete"]) == ("cancelled", False)
        assert sum(len(one["equilibria"]) for one in entry["components"]) == len(
            entry["equilibria"]
        )
        oracle.check_profile(game, entry["equilibria"][-1])


def test_a_budget_is_for_each_game_and_the_deadline_for_all(service, hard):
    batch = post(service, [hard, SMALL], **ENDLESS | {"budget_s": 0.05}).json()
    assert batch["results"][0]["stop_reason"] == "budget"
    batch = post(service, [hard], **ENDLESS | {"deadline_s": 0.3}).json()
    assert (batch["status"], batch["results"][0]["stop_reason"]) == ("done", "deadline")


@pytest.mark.parametrize(
    ("games", "fields", "status", "detail"),
    [
        ([], {}, 422, "no games"),
        (SMALL, {}, 422, "must be a list"),
        ([SMALL], {"algorithm": "magic"}, 422, "'magic' is unknown"),
        ([SMALL], {"parallel": 2}, 422, "parallel does not apply"),
        ([0] * 100_001, {}, 413, "the limit is 100000"),
    ],
    ids=range(5),
)
def test_a_bad_batch_is_refused_whole(service, games, fields, status, detail):
    response = post(service, games, **fields)
    assert (response.status_code, detail in response.json()["detail"]) == (status, True)


def test_stacked_arrays_come_as_an_npz(service):
    np.savez(file := io.BytesIO(), A=np.array([[[1, 9], [0, 5]], [[np.nan, 0], [0, 0]]]))
    query = "wait=100&symmetric=true&minimize=true"
    good, bad = service.http.post(f"/v1/batches?{query}", content=file.getvalue()).json()["results"]
    assert (good["best"]["payoffs"], bad["best"], "NaN" in bad["error"]) == ([5, 5], None, True)


def test_the_clients_send_batches_and_priors(service):
    a, b = (np.array([SMALL[name]] * 3) for name in "AB")

    async def later():
        async with AsyncClient(service.url) as client:
            return await client.solve_batch([SMALL, (a[0], b[0]), [[1], []]], algorithm="enumerate")

    with Client(service.url) as client:
        stacked = client.solve_batch(a, b, arithmetic="auto")
        again = client.solve(a[0], b[0], options={"prior": stacked.results[0].best})
        with pytest.raises(RequestRefused, match=r"games\[1\]: A row 2") as refusal:
            client.solve_many([SMALL, {"A": [[1], []]}])
        client.delete(stacked)
    *good, bad = asyncio.run(later()).results
    assert [entry.best.exact for entry in (*stacked.results, *good)] == [again.best.exact] * 5
    assert (again.best.found_by, refusal.value.index, good[0].findings["complete"]) == (
        "prior",
        1,
        True,
    )
    assert bad.error
