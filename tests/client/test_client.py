"""Each test runs with the sync client and with the async one."""

import asyncio
import contextlib
import inspect
import pickle
import sys
from dataclasses import asdict, fields
from fractions import Fraction

import httpx
import numpy as np
import pytest
from anynash_client import AsyncClient, Client, Job, JobFailed, RequestRefused, ServiceUnavailable
from anynash_client._protocol import Backoff

from solvers.running.findings import AnyFindings
from tests.support.games import ENDLESS, SMALL
from tests.support.inputs import INPUTS
from tests.support.processes import free_port
from tests.support.proxy import cutting_proxy


class Awaited:
    """An AsyncClient behind Client's interface."""

    def __init__(self, runner, *arguments, **options):
        self._runner, self._client = runner, AsyncClient(*arguments, **options)

    def __getattr__(self, name):
        async def settle(result):
            return [item async for item in result] if inspect.isasyncgen(result) else await result

        method = getattr(self._client, "aclose" if name == "close" else name)
        return lambda *arguments, **options: self._runner.run(settle(method(*arguments, **options)))


@pytest.fixture(params=["sync", "async"])
def connect(request):
    with asyncio.Runner() as runner, contextlib.ExitStack() as stack:

        def new_client(url, **options):
            client = (
                Client(url, **options)
                if request.param == "sync"
                else Awaited(runner, url, **options)
            )
            return stack.enter_context(contextlib.closing(client))

        yield new_client


@pytest.fixture
def client(connect, service):
    return connect(service.url)


def test_arrays_and_fractions_go_in_and_fractions_come_out(client):
    a = np.array([[0.4, 0], [0.1, 0.2]], np.float32)
    job = client.solve(a, [[Fraction(1, 3), np.int64(1)], ["2/3", 0]], row_labels=("u", "d"))
    assert job.best.exact.x == [Fraction(1, 2)] * 2
    assert job.best.exact.y == [Fraction(2, 5), Fraction(3, 5)]
    assert (job.shape, job.row_labels, job.best.certified) == ((2, 2), ["u", "d"], True)


def test_fractions_longer_than_pythons_limit_make_the_round_trip(client):
    a = np.diag([10**1900 + prime for prime in (3, 7, 9, 13)])
    sys.set_int_max_str_digits(4300)
    try:
        exact = client.solve(a).best.exact
        assert exact.x[0].denominator > 10**4300
        assert client.verify(a, x=exact.x, y=exact.y).certified
    finally:
        sys.set_int_max_str_digits(0)


def test_a_job_is_polled_cancelled_and_deleted(client, hard):
    job = client.submit(hard["A"], hard["B"], **ENDLESS)
    assert not client.poll(job.id, wait_s=0.05).finished
    assert client.cancel(job).status == client.wait(job).status == "cancelled"
    client.delete(job)
    with pytest.raises(RequestRefused, match="no job"):
        client.poll(job)


def test_many_games_keep_their_order(client):
    games = [([[value]], [[0]]) for value in range(20)] + [{"A": [[20]], "algorithm": "lh"}]
    jobs = client.solve_many(games, concurrency=3, deadline_s=20)
    assert [job.best.payoffs[0] for job in jobs] == list(range(21))
    assert jobs[-1].algorithm == "lh"


def test_bad_input_is_not_retried(client):
    with pytest.raises(RequestRefused, match="A row 1 column 1 is NaN") as refusal:
        client.solve(np.array([[np.nan]]))
    assert refusal.value.status == 422


def test_an_absent_service_is_given_up_on(connect):
    with pytest.raises(ServiceUnavailable):
        connect(f"http://127.0.0.1:{free_port()}", retry_for_s=0.2).solve([[1]])


def test_a_lost_answer_is_asked_for_again_without_a_second_job(connect, service):
    accepted = service.metrics()["jobs_accepted_total"]
    with cutting_proxy(service, cuts=2, after_bytes=0) as (url, cut):
        assert connect(url).solve(SMALL["A"], SMALL["B"]).best.certified
    assert (len(cut), service.metrics()["jobs_accepted_total"]) == (2, accepted + 1)


def test_a_broken_stream_resumes_with_no_gap_and_no_repeat(connect, service):
    job = service.cancel(service.with_trace(service.submit_endless(), 6))
    with cutting_proxy(service, cuts=3, after_bytes=560) as (url, cut):
        points = [asdict(point) for point in connect(url).progress(job["id"])]
    assert (len(cut), points) == (3, service.trace(job))


def test_equilibria_come_as_a_stream_and_as_a_list(client):
    job = client.submit(
        np.eye(2), np.eye(2), algorithm="enumerate", options={"order_by": "welfare"}
    )
    streamed, job = list(client.equilibria(job)), client.wait(job)
    assert sorted(streamed, key=lambda profile: -profile.payoffs[0]) == job.equilibria
    assert job.equilibria[2].exact.x == [Fraction(1, 2)] * 2
    assert job.findings.keys() == {"equilibria", "components", "complete"}
    assert (job.complete, job.components[2].equilibria) == (True, [2])


def test_the_client_types_every_finding_that_an_algorithm_declares():
    assert {f.name for f in fields(AnyFindings)} < {f.name for f in fields(Job)}


@pytest.mark.parametrize("name", INPUTS)
def test_it_takes_what_game_takes(service, name):
    arguments, keywords, meant = INPUTS[name]
    with Client(service.url) as client:
        job = client.solve(*arguments, **keywords)
    game = service.http.get(f"/v1/jobs/{job.id}/game").json()
    assert (game["A"], game["B"], job.row_labels) == meant


def test_errors_survive_the_trip_from_another_process(service):
    with Client(service.url) as client:
        job = client.solve([[1]])
    refused, failed = pickle.loads(pickle.dumps([RequestRefused(422, "why"), JobFailed(job)]))
    assert (refused.status, refused.detail, str(refused), failed.job) == (422, "why", "why", job)


def test_a_long_retry_after_is_waited_out_unless_the_caller_set_a_limit():
    busy = httpx.Response(429, headers={"Retry-After": "60"})
    assert 60 <= Backoff(None).pause_after(busy) < 61
    with pytest.raises(ServiceUnavailable):
        Backoff(20).pause_after(busy)
