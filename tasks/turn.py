"""One claimed search in a worker process: its run, and its reports to the store."""

import logging
import time
from collections.abc import Callable
from typing import Any

import msgspec
from redis import RedisError

from solvers.formats.packed import unpack_game
from solvers.games.interrupt import watching
from solvers.games.profile import Profile
from solvers.running.driver import Run
from solvers.running.request import Request
from solvers.running.stored_findings import pack_findings
from tasks.store.records import Backlog, Claim
from tasks.store.worker_side import Outcome, WorkerStore

# Improvements are coalesced to one write in this time. It also bounds how long a cancelled job
# keeps its core, and how long a new job waits for a busy worker to notice it.
REPORT_EVERY_S = 0.02
_RETRY_EVERY_S = _LONGEST_INTERVAL_S = 0.1
_log = logging.getLogger(__name__)


class _Lost(Exception):
    """The job ended, or the worker is stopping, while its game was being loaded."""


class Turn:
    def __init__(
        self,
        store: WorkerStore,
        claim: Claim,
        give_way: Callable[[], None],
        stopping: Callable[[], bool],
    ) -> None:
        self.claim = claim
        self.backlog = Backlog(0, 0, 0)
        self.over = False  # the search is no longer this process's
        self.setup_s = 0.0
        self.stretch_started = self._claimed_at = self._reported_at = time.monotonic()
        self._store, self._give_way, self._stopping = store, give_way, stopping
        self._run: Run | None = None
        self._reported_best: Profile | None = None
        self._reported_listed, self._report_took_s = claim.listed, 0.0
        self._deadline_at = self._claimed_at

    @property
    def movable(self) -> bool:
        return self._run is None or self._run.movable

    def work(self, seconds: float) -> None:
        """Run for about `seconds`, and report the end if it comes."""
        self.stretch_started = time.monotonic()
        try:
            run = self._run = self._run or self._start()
            if run is None:
                return
            run.work(seconds)
        except (RedisError, _Lost):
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
        self._report(checkpoint=self._checkpoint())

    def release(self) -> None:
        """Hand the search back to the queue."""
        self._end("released", checkpoint=self._checkpoint())

    def _checkpoint(self) -> bytes:
        # A run stopped from inside a step is not in a state to save; its last checkpoint stands.
        return self._run.checkpoint() if self._run and not self._run.stop_reason else b""

    def _start(self) -> Run | None:
        request = Request(**msgspec.json.decode(self.claim.request)).for_search(self.claim.search)
        self._deadline_at += request.deadline_s - self.claim.age_s
        with watching(self._while_loading):
            packed = self._store.game(self.claim.job_id)
            game = packed and unpack_game(packed)
        if not game:
            self._end("failed", detail="the stored game is gone")
            return None
        self.setup_s = time.monotonic() - self._claimed_at
        return Run(
            game,
            request,
            cancelled=self._check_in,
            elapsed_s=self.claim.age_s + self.setup_s,
            checkpoint=self.claim.checkpoint,
            known=self._store.listed(self.claim.job_id) if self.claim.listed else (),
        )

    def _while_loading(self) -> None:
        with watching(None):
            if self._check_in():
                raise _Lost

    def _check_in(self) -> bool:
        """The driver's `cancelled`, asked every few milliseconds."""
        first_answer = self._reported_best is None and self._run and self._run.best
        interval = REPORT_EVERY_S / 4 if first_answer else REPORT_EVERY_S
        # A long list of equilibria makes for slow reports, which must not crowd out the search.
        interval = max(interval, min(5 * self._report_took_s, _LONGEST_INTERVAL_S))
        due = time.monotonic() - self._reported_at >= interval
        if due and self._report() and self.backlog.fresh and not self.over:
            self._give_way()
            self._reported_at = time.monotonic()
        return self.over or self._stopping()

    def _report(self, **news: Any) -> bool:
        """False if Redis is away. The search goes on, and its news waits."""
        run, started = self._run, time.monotonic()
        # Until a resumed run has taken back its earlier equilibria, it knows less than the store.
        if run and len(run.equilibria) >= self._reported_listed:
            news["listed"] = run.equilibria[self._reported_listed :]
            news["best"] = None if run.best is self._reported_best else run.best
            news["note"] = run.note() or ""
            if news["listed"] or run.stop_reason:
                news["findings"] = pack_findings(run.findings(), run.equilibria)
        try:
            steps = run.steps if run else 0
            backlog = self._store.report(
                self.claim, steps, first_listed=self._reported_listed, **news
            )
        except RedisError:
            return False
        finally:
            self._reported_at = time.monotonic()
            self._report_took_s = self._reported_at - started
        self._reported_best = news.get("best") or self._reported_best
        self._reported_listed += len(news.get("listed", ()))
        if backlog is None:
            self._close()
        else:
            self.backlog = backlog
        return True

    def _end(self, outcome: Outcome, **news: Any) -> None:
        while not self.over and not self._report(outcome=outcome, **news):
            if self._stopping() or time.monotonic() > self._deadline_at:
                break
            time.sleep(_RETRY_EVERY_S)
        level = logging.DEBUG if outcome == "released" else logging.INFO
        facts = {"job_id": self.claim.job_id, "search": self.claim.search}
        _log.log(level, "search %s", outcome, extra=facts | {"reason": news.get("detail")})
        self._close()

    def _close(self) -> None:
        self.over = True
        if self._run:
            self._run.close()
            self._run = None  # it refers to this turn, and may hold a gigabyte
