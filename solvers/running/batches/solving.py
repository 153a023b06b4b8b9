"""Solving a batch in this process."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any

import numpy as np

from solvers.core.limits import DEFAULT_LIMITS
from solvers.formats.batches.arguments import read_batch
from solvers.formats.batches.batch import Batch
from solvers.running.batches.results import Results
from solvers.running.batches.run import BatchRun
from solvers.running.request import Request
from solvers.running.solving import request_of


def solve_many(
    As: Any,
    Bs: Any = None,
    algorithm: str = "auto",
    *,
    symmetric: bool = False,
    minimize: bool = False,
    missing: Any = None,
    options: Mapping[str, Any] | None = None,
    arithmetic: str = "auto",
    deadline_s: float = 30,
    budget_s: float | None = None,
    max_steps: int | None = None,
    target_epsilon: float = 0,
    seed: int = 0,
    parallel: int = 1,
    cancelled: Callable[[], bool] | None = None,
) -> Results:
    """Solve a batch of games. For small ones it is much faster than calling `solve` on each.

    A bad game raises nothing: its result has an `error`, and its `best` is None. The arguments not
    listed here are those of `solve`, and apply to each game.

    Args:
        As: The row player's payoffs, as an array of shape (N, m, n). Or a sequence of games, of
            matrices or of (A, B) pairs.
        Bs: The column player's payoffs, shaped like `As`. Without them, a matrix is zero-sum.
        symmetric: Each matrix is square, and B is its transpose.
        minimize: The numbers are costs.
        missing: The value of a blank, dashed or NaN cell.
        deadline_s: The most seconds to take for all the games together.
        parallel: How many threads share the games.

    >>> solve_many([[[2, -1], [-1, 1]], [[1, 0], [0, 1]]]).x.tolist()
    [[0.4, 0.6], [0.5, 0.5]]
    """
    limits = deadline_s, budget_s, max_steps, target_epsilon
    threads = request_of(None, "auto", arithmetic, *limits, seed, parallel).parallel
    settings = arithmetic, *limits, seed, 1
    request = request_of(options, algorithm, *settings)
    if isinstance(prior := request.options.get("prior"), np.ndarray):  # it has no truth value
        request = request_of({**request.options, "prior": [*prior]}, algorithm, *settings)
    given = {"symmetric": symmetric, "minimize": minimize, "missing": missing}
    keywords = {
        name: value for name, value in given.items() if value is not None and value is not False
    }
    return BatchSolving(
        read_batch(As, Bs, keywords, DEFAULT_LIMITS), request, threads, cancelled
    ).finish()


class BatchSolving:
    """One call of `solve_many`, which another thread may watch."""

    def __init__(
        self, batch: Batch, request: Request, threads: int, cancelled: Callable[[], bool] | None
    ) -> None:
        assert request.checked_options
        self._batch, self._algorithm = batch, request.algorithm
        self._abandoned = threading.Event()
        if threads > 1:
            asked = cancelled
            cancelled = lambda: self._abandoned.is_set() or bool(asked and asked())  # noqa: E731
        self._runs = [
            BatchRun(share, request, cancelled=cancelled) for share in _shares(batch, threads)
        ]

    @property
    def finished(self) -> int:
        return sum(len(run.results) + sum(len(o.proved) for o in run.settled) for run in self._runs)

    def finish(self) -> Results:
        if len(self._runs) == 1:
            _work(self._runs[0])
        else:
            with ThreadPoolExecutor(len(self._runs)) as pool:
                try:
                    list(pool.map(_work, self._runs))
                finally:
                    self._abandoned.set()
        return Results(self._batch, self._algorithm, self._runs)


def _shares(batch: Batch, threads: int) -> list[Batch]:
    if threads == 1:
        return [batch]
    shares = [Batch(described=batch.described) for _ in range(threads)]
    for at, chunk in enumerate(batch.chunks(1 + len(batch) // (4 * threads), 2**62)):
        shares[at % threads].add(chunk)
    return shares


def _work(run: BatchRun) -> None:
    with closing(run):
        run.work()
