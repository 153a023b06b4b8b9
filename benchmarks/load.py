"""Many small jobs, and many open event streams. The load comes from the same two cores."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor

from app.launcher.roles import raise_open_file_limit
from benchmarks.measuring import print_header, print_row, timed
from benchmarks.service import Caller, request_body, running_service
from solvers import generators

_CALLERS, _BATCHES, _BATCH, _STREAMS = 8, 5, 2000, 500


def _megabytes(server):
    parts = [server.part("api"), server.part("worker"), server.pool()[0], server.part("store")]
    return [f"{part.memory_info().rss / 2**20:.0f} MB" for part in parts]


def _throughput(server):
    bodies = [request_body(generators.random(10, seed)) for seed in range(_BATCH // _CALLERS)]

    def post_all(caller):
        for body in bodies:
            caller.solve(body)

    print_header("10×10 jobs", "a second", "API", "worker", "pool process", "store")
    callers = [Caller(server) for _ in range(_CALLERS)]
    with ThreadPoolExecutor(_CALLERS) as pool:
        for batch in range(1, _BATCHES + 1):
            seconds, _ = timed(lambda: list(pool.map(post_all, callers)))
            print_row(batch * _BATCH, round(_BATCH / seconds), *_megabytes(server))


async def _streams(server, jobs):
    async def open_stream(job):
        reader, writer = await asyncio.open_connection(*server.url[7:].split(":"))
        writer.write(f"GET /v1/jobs/{job['id']}/events HTTP/1.0\r\n\r\n".encode())
        await reader.readuntil(b"\r\n\r\n")
        return reader, writer

    streams = await asyncio.gather(*map(open_stream, jobs))
    assert all(server.job(job)["status"] == "running" for job in jobs[:5])  # all open at once
    return await asyncio.gather(*(reader.read() for reader, _ in streams))


def run(games):
    raise_open_file_limit()
    # With a short life for finished jobs, the store's memory too must level off.
    with running_service(job_ttl_s=5) as server:
        _throughput(server)
    with running_service() as server:
        hard = [
            request_body(generators.covariant(400, s, -0.7), algorithm="anneal", deadline_s=8)
            for s in range(5)
        ]
        jobs = [server.http.post("/v1/jobs", content=body).json() for body in hard]
        texts = asyncio.run(_streams(server, jobs * (_STREAMS // len(jobs))))
        lengths = [len(server.trace(job)) + 1 for job in jobs] * (_STREAMS // len(jobs))
    seen = [list(map(int, re.findall(rb"^id: (\d+)", text, re.MULTILINE))) for text in texts]
    whole = sum(ids == list(range(1, n + 1)) for ids, n in zip(seen, lengths, strict=True))
    print_header("open streams", "with every event", "events")
    print_row(_STREAMS, whole, sum(map(len, seen)))
