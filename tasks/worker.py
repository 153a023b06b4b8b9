"""A Celery worker: a pool of processes, each with a scheduler and a heartbeat."""

import contextlib
import logging
import mmap
import secrets
import threading
import time
from functools import partial
from pathlib import Path
from typing import Any

from celery import signals
from redis import RedisError

from solvers.kernels.jit import compile_kernels
from tasks.bell import TASK_NAME, create_celery, ring
from tasks.scheduler import Scheduler
from tasks.store.worker_side import WorkerStore

_BEAT_EVERY_S = 0.5
_ALIVE_S = 2.5
_log = logging.getLogger(__name__)


class _Worker:
    def __init__(self, redis_url: str, max_crashes: int, heartbeat_file: Path | None) -> None:
        self.celery = create_celery(redis_url)
        self._redis_url, self._max_crashes = redis_url, max_crashes
        self._heartbeat_file = heartbeat_file
        # Shared with the pool through fork: Celery tells a running task nothing of a shutdown.
        self._shutdown = mmap.mmap(-1, 1)

    def stopping(self) -> bool:
        return bool(self._shutdown[0])

    def on_shutdown(self, **_: Any) -> None:
        self._shutdown[0] = 1

    def on_process_start(self, **_: Any) -> None:
        self._name = secrets.token_hex(8)
        self._store = WorkerStore(self._redis_url)
        self.scheduler = Scheduler(self._store, partial(ring, self.celery), self.stopping)
        threading.Thread(target=self._beat, name="heartbeat", daemon=True).start()

    def on_process_exit(self, **_: Any) -> None:
        with contextlib.suppress(RedisError):
            self._store.beat(self._name, 0, [])

    def _beat(self) -> None:
        while not self.stopping():
            try:
                self._store.beat(self._name, _ALIVE_S, self.scheduler.claims())
                ring(self.celery, self._store.sweep(self._max_crashes))
                if self._heartbeat_file:
                    self._heartbeat_file.touch()
            except (RedisError, OSError) as error:
                _log.warning("no heartbeat: %s", error)
            time.sleep(_BEAT_EVERY_S)


def run_worker(
    redis_url: str, processes: int, max_crashes: int, heartbeat_file: Path | None
) -> int:
    """Run until SIGTERM or SIGINT, then hand running jobs back. Returns the exit code."""
    compile_kernels()  # before the pool forks, so that every process inherits them
    worker = _Worker(redis_url, max_crashes, heartbeat_file)

    @worker.celery.task(name=TASK_NAME, shared=False)
    def run_jobs() -> None:
        worker.scheduler.work_until_idle()

    signals.setup_logging.connect(lambda **_: None, weak=False)  # keep the caller's handlers
    signals.worker_shutting_down.connect(worker.on_shutdown)
    signals.worker_process_init.connect(worker.on_process_start)
    signals.worker_process_shutdown.connect(worker.on_process_exit)
    pool = worker.celery.Worker(
        concurrency=processes,
        pool="prefork",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    pool.start()
    return int(pool.exitcode or 0)
