"""A worker that takes a search over starts it again, and must not store less than there was."""

import asyncio
import json

import numpy as np
import pytest

from solvers import Game
from solvers.formats.batches.batch import batch_of
from solvers.running.request import Request
from tasks.chunk_runner import ChunkRunner
from tasks.search_runner import SearchRunner
from tasks.store.api_side import JobStore
from tasks.store.batches import new_batch
from tasks.store.records import NewJob, StoreLimits
from tasks.store.worker_side import WorkerStore
from tests.support.processes import RedisServer

RANDOM = np.random.default_rng(3).integers(0, 100, (2, 7, 7))
LEAGUE = Game.parse("a,b,wins,losses\nx,y,10,30\ny,z,12,20\nz,x,9,14")
TIED = Game([[1, 1, 1], [1, 1, 1]])
THREE = Game(np.diag([1, 5, 3]), np.diag([1, 5, 3]))
QUESTIONS = [
    ("correlated", {}, Game(*RANDOM)),
    ("stackelberg", {}, Game(*RANDOM)),
    ("ratings", {}, LEAGUE),
    ("max-entropy", {}, TIED),
    ("mip-nash", {"objective": "welfare"}, THREE),
]
ANSWER = ("best", "correlated", "stackelberg", "ratings", "optimal")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        yield running


def with_store(server, action):
    async def act():
        store = JobStore(server.address, 600, StoreLimits(100))
        try:
            return await action(store)
        finally:
            await store.close()

    return asyncio.run(act())


def ended(server, job_id):
    async def render(store):
        return await store.render(await store.read(job_id, "", cancel=True))

    return json.loads(with_store(server, render))


def taken(server, kind, queue):
    worker = WorkerStore(server.address)
    return kind(worker, worker.claim(queue), lambda: None, lambda: False)


def hand_back_just_before_the_end(runner):
    """The whole answer is reported, but the worker leaves before it says that it has ended."""
    run = runner._run = runner._start()  # noqa: SLF001
    run.work()
    run.stop_reason = "cancelled"
    runner.release()


def answer_after(server, question, second_claim):
    algorithm, options, game = question
    job = NewJob.of(game, Request(algorithm=algorithm, options=options, deadline_s=600))
    job_id = with_store(server, lambda store: store.submit(job, "", None)).job_id
    hand_back_just_before_the_end(taken(server, SearchRunner, "fresh"))
    second_claim()
    job = ended(server, job_id)
    return {name: job.get(name) for name in (*ANSWER, "notes")}


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question[0])
@pytest.mark.parametrize("steps", [0, 1, 2, 300])
def test_a_resumed_search_that_is_cut_short_leaves_the_stored_answer(server, question, steps):
    def cut_short():
        runner = taken(server, SearchRunner, "waiting")
        runner.claim.request = json.dumps(json.loads(runner.claim.request) | {"max_steps": steps})
        runner.work(600)

    stored = answer_after(server, question, lambda: None)
    assert stored["best"] or stored[question[0]]
    assert answer_after(server, question, cut_short) == stored


@pytest.mark.parametrize("ends_each_game", [False, True])
def test_a_resumed_chunk_keeps_what_was_found_of_its_games(server, hard, ends_each_game):
    def epsilon_after(second_claim):
        batch = batch_of([lambda: Game(**hard)])
        job = new_batch(batch, Request(algorithm="anneal", deadline_s=600))
        job_id = with_store(server, lambda store: store.submit(job, "", None)).job_id
        runner = taken(server, ChunkRunner, "fresh")
        runner.work(0.001)
        while not any(one.steps > 20_000 for one in runner._run.unfinished().values()):  # noqa: SLF001
            runner.work(0.05)
        (found,) = runner._run.unfinished().values()  # noqa: SLF001
        runner.release()
        second_claim()
        return found.best.epsilon, ended(server, job_id)["results"][0]["best"]["epsilon"]

    def cut_short():
        runner = taken(server, ChunkRunner, "waiting")
        if ends_each_game:
            runner.claim.request = json.dumps(json.loads(runner.claim.request) | {"max_steps": 1})
        runner.work(0.001)
        while not (runner.over or runner._run.unfinished()):  # noqa: SLF001
            runner.work(0.001)
        runner.release()

    found, kept = epsilon_after(cut_short)
    assert kept <= found
