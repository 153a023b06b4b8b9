import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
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


class Client:
    """A connection to an anynash service. Use it in a `with` block, or `close` it.

    Each submission carries an idempotency key, so a retry never makes a second job. A method that
    takes a job or a batch also takes its id.

    Args:
        url: The address of the service.
        api_key: The key to send, if the service needs one.
        timeout_s: How long one request may take, beyond any wait that it asks for.
        retry_for_s: How long failed calls are retried before `ServiceUnavailable` is raised. By
            default, 20 s beyond the service's `Retry-After`.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout_s: float = 150,
        retry_for_s: float | None = None,
    ) -> None:
        self._http = httpx.Client(**http_options(url, api_key, timeout_s))
        self._plans = Planner(retry_for_s)

    def solve(self, A: Any, B: Any = None, **fields: Unpack[Fields]) -> Job:
        """Post a game and wait for its job to end. The answer is the job's `best`.

        Bad input raises `RequestRefused`, and a job that fails raises `JobFailed`.

        Args:
            A: The row player's payoffs, as lists, an array or a DataFrame of numbers, fractions or
                strings. Or any game of the library, or the JSON of a tree or an n-player game.
            B: The column player's payoffs. Without them, a matrix game is zero-sum.
            row_labels, column_labels: The names of the actions.
            symmetric: A is square, and B is its transpose.
            minimize: The numbers are costs.
            missing: The value of a blank, dashed or NaN cell.
            algorithm, options: What to compute, such as "auto" or "enumerate", and its options.
            arithmetic: "auto", "float" to skip the proof, "exact" to pivot in integers, or
                "interval" to prove a large matrix game sooner, to within a `radius`.
            deadline_s: Seconds from acceptance, queueing included.
            budget_s, max_steps: Caps on the solver's own time, and on its steps.
            target_epsilon: Stop once ε is at most this.
            seed, parallel: The search's seed, and how many differently seeded ones race.
            idempotency_key: Your own key, in place of a random one.
        """
        return self._run(self._plans.solve(A, B, fields))

    def solve_many(
        self, games: Games, *, concurrency: int = 8, **fields: Unpack[Fields]
    ) -> list[Job]:
        """Solve each game as a job of its own, and return the jobs in order.

        `games` holds (A, B) pairs, or mappings of `solve`'s arguments. `concurrency` of them run at
        once, and `fields` apply to each. For small games, `solve_batch` is much faster.
        """
        plans = (self._plans.solve_numbered(i, game, fields) for i, game in enumerate(games))
        with ThreadPoolExecutor(concurrency) as pool:
            return list(pool.map(self._run, plans))

    def solve_batch(self, As: Any, Bs: Any = None, **fields: Unpack[Fields]) -> Batch:
        """Post many games as one batch, and wait for it to end.

        `As` and `Bs` are arrays of shape (N, m, n), or `As` alone is a sequence of games. `fields`
        are those of `solve`: `deadline_s` is for all the games, and the rest are for each.
        """
        return self._run(self._plans.solve_batch(As, Bs, fields))

    def submit_batch(self, As: Any, Bs: Any = None, **fields: Unpack[Fields]) -> Batch:
        """Post a batch and return at once. The arguments are those of `solve_batch`."""
        return self._run(self._plans.submit_batch(As, Bs, fields))

    def poll_batch(self, batch: Batch | str, wait_s: float = 0) -> Batch:
        """The batch as it stands, after waiting up to `wait_s` for it to end."""
        return self._run(self._plans.get_batch(batch, wait_s))

    def cancel_batch(self, batch: Batch | str) -> Batch:
        """Stop the batch and keep its answers."""
        return self._run(self._plans.cancel_batch(batch))

    def submit(self, A: Any, B: Any = None, **fields: Unpack[Fields]) -> Job:
        """Post a game and return at once. The arguments are those of `solve`."""
        return self._run(self._plans.submit(A, B, fields))

    def poll(self, job: Job | str, wait_s: float = 0) -> Job:
        """The job as it stands, after waiting up to `wait_s` for it to end."""
        return self._run(self._plans.get(job, wait_s))

    def wait(self, job: Job | str) -> Job:
        """The job once it has ended."""
        return self._run(self._plans.wait(job))

    def progress(self, job: Job | str) -> Iterator[Progress]:
        """Each improvement, from the first, until the job ends. A broken stream is resumed."""
        return (event for event in self._events(job) if isinstance(event, Progress))

    def equilibria(self, job: Job | str) -> Iterator[Profile]:
        """The equilibria of an `enumerate` job, as they are found, until it ends."""
        return (event for event in self._events(job) if not isinstance(event, Progress))

    def cancel(self, job: Job | str) -> Job:
        """Stop the job and keep its best profile."""
        return self._run(self._plans.cancel(job))

    def delete(self, job: Job | Batch | str) -> None:
        """Stop the job, or the batch, and forget it."""
        self._run(self._plans.delete(job))

    def analyse(self, A: Any, B: Any = None, **fields: Unpack[Fields]) -> dict[str, Any]:
        """Symmetry, constant sums, strict dominance and security levels, as JSON.

        The game is given as to `solve`. It takes up to 2 s, or `deadline_s`.
        """
        return self._run(self._plans.analyse(A, B, fields))

    def verify(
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
        """Measure any profile exactly, in a game that is given as to `solve`.

        Args:
            x, y: The row player's and the column player's probabilities, in a matrix game.
            strategies: In place of those, for any game: each player's probabilities.
            trembles: In a tree, evidence that the profile is `sequential`, as in `exact.trembles`.
            payoffs: Ignored, so that a job's `exact` can be passed whole.
        """
        return self._run(
            self._plans.verify(A, B, x=x, y=y, strategies=strategies, trembles=trembles)
        )

    def close(self) -> None:
        """Close the connections to the service. Its jobs go on."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self, plan: Plan[T]) -> T:
        outcome: Outcome | None = None
        while True:
            try:
                step = plan.send(outcome)
            except StopIteration as stop:
                return stop.value
            if not isinstance(step, Call):
                time.sleep(step)
                continue
            try:
                outcome = self._http.send(build_request(self._http, step))
            except httpx.TransportError as error:
                outcome = error

    def _events(self, job: Job | str) -> Iterator[Progress | Profile]:
        reader = EventReader(job, self._plans.retry_for_s)
        while True:
            failure: Outcome | None = None
            try:
                request = build_request(self._http, reader.next_call())
                with closing(self._http.send(request, stream=True)) as response:
                    if response.is_success:
                        for chunk in response.iter_bytes():
                            yield from reader.feed(chunk)
                    else:
                        response.read()
                        failure = response
            except httpx.TransportError as error:
                failure = error
            if reader.done:
                return
            time.sleep(reader.backoff.pause_after(failure))
