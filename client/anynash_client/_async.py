import asyncio
from collections.abc import AsyncIterator
from contextlib import aclosing
from typing import Any, Self, Unpack

import httpx

from anynash_client._events import EventReader
from anynash_client._models import Batch, Job, Measures, Profile, Progress
from anynash_client._protocol import (
    Call,
    Fields,
    Games,
    Outcome,
    Plan,
    Planner,
    T,
    build_request,
    http_options,
)
from anynash_client._sync import Client


class AsyncClient:
    """`Client` for asyncio: the same arguments, and the same methods, awaited.

    Use it in an `async with` block, or call `aclose`.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout_s: float = 150,
        retry_for_s: float | None = None,
    ) -> None:
        self._http = httpx.AsyncClient(**http_options(url, api_key, timeout_s))
        self._plans = Planner(retry_for_s)

    async def solve(self, A: Any, B: Any = None, **fields: Unpack[Fields]) -> Job:
        return await self._run(self._plans.solve(A, B, fields))

    async def solve_many(
        self, games: Games, *, concurrency: int = 8, **fields: Unpack[Fields]
    ) -> list[Job]:
        if concurrency < 1:
            raise ValueError("concurrency must be at least 1")
        numbered, jobs = enumerate(games), {}

        async def solve_in_turn() -> None:
            for i, game in numbered:
                jobs[i] = await self._run(self._plans.solve_numbered(i, game, fields))

        solvers = [asyncio.create_task(solve_in_turn()) for _ in range(concurrency)]
        try:
            await asyncio.gather(*solvers)
        finally:
            for solver in solvers:
                solver.cancel()
        return [jobs[i] for i in range(len(jobs))]

    async def solve_batch(self, As: Any, Bs: Any = None, **fields: Unpack[Fields]) -> Batch:
        return await self._run(self._plans.solve_batch(As, Bs, fields))

    async def submit_batch(self, As: Any, Bs: Any = None, **fields: Unpack[Fields]) -> Batch:
        return await self._run(self._plans.submit_batch(As, Bs, fields))

    async def poll_batch(self, batch: Batch | str, wait_s: float = 0) -> Batch:
        return await self._run(self._plans.get_batch(batch, wait_s))

    async def cancel_batch(self, batch: Batch | str) -> Batch:
        return await self._run(self._plans.cancel_batch(batch))

    async def submit(self, A: Any, B: Any = None, **fields: Unpack[Fields]) -> Job:
        return await self._run(self._plans.submit(A, B, fields))

    async def poll(self, job: Job | str, wait_s: float = 0) -> Job:
        return await self._run(self._plans.get(job, wait_s))

    async def wait(self, job: Job | str) -> Job:
        return await self._run(self._plans.wait(job))

    def progress(self, job: Job | str) -> AsyncIterator[Progress]:
        return (event async for event in self._events(job) if isinstance(event, Progress))

    def equilibria(self, job: Job | str) -> AsyncIterator[Profile]:
        return (event async for event in self._events(job) if not isinstance(event, Progress))

    async def cancel(self, job: Job | str) -> Job:
        return await self._run(self._plans.cancel(job))

    async def delete(self, job: Job | Batch | str) -> None:
        await self._run(self._plans.delete(job))

    async def analyse(self, A: Any, B: Any = None, **fields: Unpack[Fields]) -> dict[str, Any]:
        return await self._run(self._plans.analyse(A, B, fields))

    async def verify(
        self,
        A: Any,
        B: Any = None,
        *,
        x: Any = None,
        y: Any = None,
        strategies: Any = None,
        trembles: Any = None,
        payoffs: Any = None,
    ) -> Measures:
        return await self._run(
            self._plans.verify(A, B, x=x, y=y, strategies=strategies, trembles=trembles)
        )

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def _run(self, plan: Plan[T]) -> T:
        outcome: Outcome | None = None
        while True:
            try:
                step = plan.send(outcome)
            except StopIteration as stop:
                return stop.value
            if not isinstance(step, Call):
                await asyncio.sleep(step)
                continue
            try:
                outcome = await self._http.send(build_request(self._http, step))
            except httpx.TransportError as error:
                outcome = error

    async def _events(self, job: Job | str) -> AsyncIterator[Progress | Profile]:
        reader = EventReader(job, self._plans.retry_for_s)
        while True:
            failure: Outcome | None = None
            try:
                request = build_request(self._http, reader.next_call())
                async with aclosing(await self._http.send(request, stream=True)) as response:
                    if response.is_success:
                        async for chunk in response.aiter_bytes():
                            for event in reader.feed(chunk):
                                yield event
                    else:
                        await response.aread()
                        failure = response
            except httpx.TransportError as error:
                failure = error
            if reader.done:
                return
            await asyncio.sleep(reader.backoff.pause_after(failure))


# Each method is documented once, on `Client`.
for _name, _method in vars(Client).items():
    if not _name.startswith("_"):
        getattr(AsyncClient, "aclose" if _name == "close" else _name).__doc__ = _method.__doc__
