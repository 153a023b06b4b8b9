"""One claim in a worker process: loading it, working on it and reporting to the store."""

import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

import msgspec
from redis import RedisError

from solvers.engine.clock import StopReason
from solvers.interrupt import watching
from solvers.running.request import Request
from tasks.memory import full_collections_postponed
from tasks.store.records import Backlog, Claim
from tasks.store.worker_side import Outcome, WorkerStore

# Improvements are coalesced to one write in this time. It also bounds how long a cancelled job
# keeps its core.
REPORT_EVERY_S = 0.02
_PEEK_EVERY_S = 0.004  # how often to look for new jobs; one look takes a fiftieth of this
_RETRY_EVERY_S = _LONGEST_INTERVAL_S = 0.1
_COMPILING = (
    "The job is waiting for its worker to compile the solver's kernels, which happens once after "
    "an installation. `anynash compile` does that ahead of time."
)
_log = logging.getLogger(__name__)


class _ClaimLost(Exception):
    """The job ended, or the worker is stopping, while its game was being loaded."""


class Work(Protocol):
    stop_reason: StopReason | None

    @property
    def is_waiting(self) -> bool: ...
    def work(self, seconds: float) -> None: ...
    def close(self) -> None: ...


W = TypeVar("W", bound=Work)


class ClaimRunner(ABC, Generic[W]):
    def __init__(
        self,
        store: WorkerStore,
        claim: Claim,
        preempt: Callable[[], None],
        stopping: Callable[[], bool],
    ) -> None:
        self.claim = claim
        self.backlog = Backlog(0, 0, 0)
        self.over = False  # the search is no longer this process's
        self.setup_s, self.game_bytes = 0.0, 0
        self.slice_started = self._claimed_at = self._reported_at = time.monotonic()
        self._peeked_at, self._is_connected = self._claimed_at, True
        self._store, self._preempt, self._stopping = store, preempt, stopping
        self._run: W | None = None
        self._is_delayed = False if claim.epoch == 1 else None  # None: not known
        self._report_took_s, self._deadline_at = 0.0, self._claimed_at

    @property
    @abstractmethod
    def movable(self) -> bool:
        """Whether another process would lose nothing by taking over."""

    @abstractmethod
    def _begin(self, packed: bytearray, request: Request) -> W:
        """Build the work, with `_check_in` as its `cancelled`."""

    @abstractmethod
    def _send(self, saves: bool = False, **ending: Any) -> Backlog | None:
        """Report what has changed, and the `outcome` and `detail` if there are any."""

    def _is_urgent(self) -> bool:
        return False

    @property
    def _age_s(self) -> float:
        return self.claim.age_s + time.monotonic() - self._claimed_at

    def work(self, seconds: float) -> None:
        """Run for about `seconds`, and report the end if it comes."""
        self.slice_started = time.monotonic()
        try:
            run = self._run = self._run or self._start()
            if run is None:
                return
            with full_collections_postponed():
                run.work(seconds)
        except (RedisError, _ClaimLost):
            self.release()
        except Exception as error:
            _log.exception("job failed", extra={"job_id": self.claim.job_id})
            self._end("failed", detail=f"the solver raised {type(error).__name__}")
        else:
            if run.stop_reason == "cancelled":
                self.release()
            elif run.stop_reason:
                self._end("stopped", detail=run.stop_reason)

    def save(self) -> None:
        """Store a checkpoint, for whoever resumes the search should this process die."""
        self._report(saves=True)

    def release(self) -> None:
        """Hand the search back to the queue."""
        self._end("released", saves=True)

    def _start(self) -> W | None:
        request = Request(**msgspec.json.decode(self.claim.request))
        self._deadline_at += request.deadline_s - self.claim.age_s
        with watching(self._while_loading):
            packed = self._store.game(self.claim)
            self.game_bytes = len(packed)
            run = self._begin(packed, request) if packed else None
        if run is None:
            self._end("failed", detail="the stored game is gone")
        self.setup_s = time.monotonic() - self._claimed_at
        return run

    def _while_loading(self) -> None:
        with watching(None):
            if self._check_in():
                raise _ClaimLost

    def _check_in(self) -> bool:
        """The driver's `cancelled`. When it is due, it also reports, and lets new jobs cut in."""
        interval = REPORT_EVERY_S / 4 if self._is_urgent() else REPORT_EVERY_S
        # A long list of equilibria makes for slow reports, which must not crowd out the search.
        interval = max(interval, min(5 * self._report_took_s, _LONGEST_INTERVAL_S))
        now = time.monotonic()
        if now - self._reported_at >= interval:
            is_wanted = self._report() and self.backlog.fresh and not self.over
        elif now - self._peeked_at >= _PEEK_EVERY_S and self._is_connected:
            is_wanted = self._store.has_fresh_searches()
        else:
            return self.over or self._stopping()
        if is_wanted:
            asked = time.monotonic()
            self._preempt()
            self._reported_at += time.monotonic() - asked
        self._peeked_at = time.monotonic()
        return self.over or self._stopping()

    def _report(self, **fields: Any) -> bool:
        """False if Redis is away. The search goes on, and is reported later."""
        started = time.monotonic()
        try:
            self._explain_delay()
            backlog = self._send(**fields)
        except RedisError:
            self._is_connected = False
            return False
        finally:
            self._reported_at = time.monotonic()
            self._report_took_s = self._reported_at - started
        self._is_connected = backlog is not None
        if backlog is None:
            self._close()
        else:
            self.backlog = backlog
        return True

    def _explain_delay(self) -> None:
        """Note on the job that it waits for the compiler. If it ends meanwhile, the note stays."""
        if self._run and self._run.is_waiting != self._is_delayed:
            self._store.explain_delay(self.claim, _COMPILING if self._run.is_waiting else "")
            self._is_delayed = self._run.is_waiting

    def _end(self, outcome: Outcome, **fields: Any) -> None:
        while not self.over and not self._report(outcome=outcome, **fields):
            if self._stopping() or time.monotonic() > self._deadline_at:
                break
            time.sleep(_RETRY_EVERY_S)
        level = logging.DEBUG if outcome == "released" else logging.INFO
        facts = {"job_id": self.claim.job_id, "search": self.claim.search}
        _log.log(level, "search %s", outcome, extra=facts | {"reason": fields.get("detail")})
        self._close()

    def _close(self) -> None:
        self.over = True
        if self._run:
            self._run.close()
            self._run = None  # it refers to this runner, and may hold a gigabyte
