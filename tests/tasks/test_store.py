"""The store's guarantees, against a real server."""

import asyncio
import json
from dataclasses import replace
from pathlib import Path

import pytest

from solvers import solve
from solvers.formats.stored.bimatrix import unpack_game
from solvers.running.request import Request
from solvers.running.unproved import LAST_DIGITS_NOTE
from tasks.store.api_side import JobStore
from tasks.store.records import LaterFormat, NewJob, StoreLimits
from tasks.store.worker_side import WorkerStore
from tests.support.games import SMALL, build
from tests.support.processes import RedisServer, eventually

PROFILE = replace(solve(build(SMALL)).best, certified=False)


@pytest.fixture
def server(tmp_path):
    with RedisServer(tmp_path) as running:
        yield running


def with_store(server, action, ttl_s=60):
    async def act():
        store = JobStore(server.address, ttl_s, StoreLimits(10, keys=5))
        try:
            return await action(store)
        finally:
            await store.close()

    return asyncio.run(act())


def submit(server, key=None, ttl_s=60, owner="", **fields):
    job = NewJob.of(build(SMALL), Request(**fields))
    return with_store(server, lambda store: store.submit(job, owner, key), ttl_s).job_id


def read(server, job_id):
    async def render(store):
        return await store.render(await store.read(job_id, ""))

    return json.loads(with_store(server, render))


def test_a_second_holder_cannot_raise_epsilon_and_the_first_is_fenced_off(server):
    job_id, worker = submit(server), WorkerStore(server.address)
    first = worker.claim("fresh")
    assert worker.claim("fresh") is None
    worker.report(first, 5, best=replace(PROFILE, epsilon=0.1), outcome="released")
    second = worker.claim("waiting")
    assert worker.report(first, 9, outcome="stopped", detail="budget") is None
    assert worker.report(second, 3, best=replace(PROFILE, epsilon=0.2))
    job = read(server, job_id)
    assert (job["status"], job["steps"], job["best"]["epsilon"]) == ("running", 5, 0.1)


@pytest.mark.parametrize("certified", [False, True])
def test_a_worker_s_note_is_shown_once_the_job_has_ended_unproved(server, certified):
    job_id, worker = submit(server), WorkerStore(server.address)
    claim = worker.claim("fresh")
    worker.report(claim, 1, best=PROFILE, note="no proof yet")
    assert read(server, job_id)["notes"] == []
    last = replace(PROFILE, certified=certified)
    worker.report(claim, 2, best=last, outcome="stopped", detail="deadline")
    assert read(server, job_id)["notes"] == ([] if certified else ["no proof yet"])


def test_a_job_held_up_by_its_last_digits_says_so_while_it_runs(server):
    job_id, worker = submit(server), WorkerStore(server.address)
    worker.report(worker.claim("fresh"), 1, best=PROFILE, note=LAST_DIGITS_NOTE)
    job = read(server, job_id)
    assert job["status"] == "running"
    assert "target_epsilon" in job["notes"][0]


def test_a_job_finishes_once(server):
    job_id, worker = submit(server, parallel=2), WorkerStore(server.address)
    one, other = worker.claim("fresh"), worker.claim("fresh")
    assert worker.report(one, 1, best=PROFILE, outcome="stopped", detail="target")
    finished = read(server, job_id)
    for claim in (one, other):
        assert worker.report(claim, 7, outcome="failed", detail="late") is None
    assert read(server, job_id) == finished
    assert with_store(server, JobStore.metrics)["finished:done:target"] == 1


def test_a_job_outlasts_the_first_of_its_searches_to_run_out(server):
    job_id, worker = submit(server, parallel=2), WorkerStore(server.address)
    for status in ("running", "done"):
        worker.report(worker.claim("fresh"), 10, outcome="stopped", detail="budget")
        assert read(server, job_id)["status"] == status
    assert read(server, job_id)["steps"] == 20


@pytest.mark.parametrize("ttl_s", [0.05, 600])
def test_a_job_expires_with_its_game_its_stream_and_its_key(server, ttl_s):
    submit(server, key="once", ttl_s=ttl_s)
    worker = WorkerStore(server.address)
    worker.report(worker.claim("fresh"), 1, best=PROFILE, outcome="stopped", detail="target")
    if ttl_s < 1:
        left = {b"anynash:metrics", b"anynash:swept_ms"}
        eventually(lambda: worker.sweep(5) or set(server.client.keys()) == left)
    else:
        assert sum(0 < server.client.ttl(key) <= ttl_s for key in server.client.keys()) == 4  # noqa: SIM118


def test_a_job_from_a_later_format_is_not_misread(server):
    job_id = submit(server)
    assert server.client.hset(f"anynash:job:{job_id}", "version", 2) == 0
    with pytest.raises(LaterFormat, match="format 2"):
        read(server, job_id)


def test_a_job_stored_in_format_1_is_read_whole(server):
    """These bytes were written by format 1. Later formats must go on reading them."""
    stored = json.loads((Path(__file__).parent / "format_1.json").read_text())
    job_id = stored["job"]["id"]
    server.client.hset(f"anynash:job:{job_id}", mapping=stored["hash"])
    for number, fields in enumerate(stored["events"], 1):
        server.client.xadd(f"anynash:events:{job_id}", fields, f"{number}-0")
    assert stored["job"].items() <= read(server, job_id).items()
    assert json.loads(unpack_game(bytes.fromhex(stored["packed"])).to_json()) == stored["game"]


def test_turns_go_round_the_owners_and_then_round_their_jobs(server):
    wide, narrow = (submit(server, owner="a", parallel=count) for count in (64, 2))
    other, worker = submit(server, owner="b", parallel=3), WorkerStore(server.address)
    claimed = [worker.claim("fresh").job_id for _ in range(8)]
    assert claimed == [wide, other, narrow, other, wide, other, narrow, wide]
    assert worker.claim("fresh", skipped_owners=[b"a"]) is None


def test_an_owner_with_nothing_running_goes_first(server):
    worker = WorkerStore(server.address)
    submit(server, owner="a", parallel=3)
    _, *put_down = (worker.claim("fresh") for _ in range(3))
    late = submit(server, owner="b")
    for claim in (*put_down, worker.claim("fresh")):
        worker.report(claim, 1, outcome="released")
    assert worker.claim("waiting").job_id == late


def test_a_full_queue_still_takes_an_owner_s_share(server):
    assert [bool(submit(server, owner="a")) for _ in range(11)] == [True] * 10 + [False]
    assert [bool(submit(server, owner="b")) for _ in range(3)] == [True, True, False]


def test_a_search_queued_by_the_first_release_is_claimed(server):
    job_id, worker = submit(server), WorkerStore(server.address)
    worker.claim("fresh")
    server.client.zrem("anynash:leases", f"{job_id}:0")
    server.client.rpush("anynash:waiting", f"{job_id}:0")
    worker.sweep(5)
    assert worker.claim("waiting").job_id == job_id


@pytest.mark.parametrize("is_claimed_again", [False, True])
def test_a_store_that_has_missed_a_report_takes_the_search_back(server, is_claimed_again):
    job_id, worker = submit(server), WorkerStore(server.address)
    claim = None if is_claimed_again else worker.claim("fresh")
    earlier = {key: server.client.dump(key) for key in server.client.keys()}  # noqa: SIM118
    claim = claim or worker.claim("fresh")
    assert worker.report(claim, 5, best=PROFILE)
    server.client.flushall()
    for key, value in earlier.items():
        server.client.restore(key, 600_000, value)
    if is_claimed_again:
        assert worker.claim("fresh").epoch == claim.epoch
    assert worker.report(claim, 6, outcome="stopped", detail="equilibrium") is None
    assert read(server, job_id)["stop_reason"] is None
    assert worker.claim("waiting").job_id == job_id


def test_a_report_whose_answer_was_lost_may_be_followed_by_another(server):
    job_id, worker = submit(server, algorithm="enumerate"), WorkerStore(server.address)
    claim = worker.claim("fresh")
    for count in (1, 2, 3):
        assert worker.report(replace(claim), count, listed=[PROFILE] * count)
    assert server.client.hget(f"anynash:job:{job_id}", "listed") == b"3"


def test_a_list_that_an_earlier_release_left_short_is_read_as_far_as_it_goes(server):
    job_id, worker = submit(server, algorithm="enumerate"), WorkerStore(server.address)
    findings = b'{"ranking":[1,0],"complete":true}'
    worker.report(worker.claim("fresh"), 1, listed=[PROFILE], findings=findings)
    job = read(server, job_id)
    assert (len(job["equilibria"]), job.get("complete")) == (1, None)
