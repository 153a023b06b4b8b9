"""One process of a worker's pool: its scheduler, its heartbeat and its standby."""

import contextlib
import logging
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from celery import Celery
from redis import RedisError

from tasks.bell import ring
from tasks.connection.address import RedisAddress
from tasks.connection.watch import ServerWatch
from tasks.scheduler import Scheduler
from tasks.store.worker_side import WorkerStore

_BEAT_EVERY_S, _ALIVE_S = 0.5, 2.5
_STANDBY_EVERY_S = 0.1
_STUCK_S = 5  # without a look at the queues; loading the largest game takes well under this
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WorkerSettings:
    """A spawned process inherits nothing, so these travel in Celery's configuration."""

    address: RedisAddress
    max_crashes: int
    heartbeat_file: Path | None
    set_up_logging: Callable[[], None]


class PoolProcess:
    def __init__(self, celery: Celery, settings: WorkerSettings) -> None:
        self._celery, self._settings = celery, settings
        self._name, self._store = secrets.token_hex(8), WorkerStore(settings.address)
        self._stopping, self._working = False, threading.Lock()
        self._ringer = ThreadPoolExecutor(1, "bell")  # a broker that is away must not hold up a job
        self._scheduler = Scheduler(self._store, self._ring, lambda: self._stopping)
        ServerWatch(settings.address).start()
        for name, duty in (("heartbeat", self._beat), ("standby", self._stand_by)):
            threading.Thread(target=duty, name=name, daemon=True).start()

    def work(self) -> None:
        """Until there is none. While the standby works, Celery's task waits, and so takes no
        message that an idle process could answer."""
        with self._working:
            self._scheduler.work_until_idle()

    def begin_stopping(self) -> None:
        self._stopping = True

    def stop(self) -> None:
        self.begin_stopping()
        with self._working, contextlib.suppress(RedisError):
            self._store.beat(self._name, 0, [])

    def _ring(self, times: int) -> None:
        if times:
            self._ringer.submit(ring, self._celery, 1)

    def _stand_by(self) -> None:
        """Celery's messages only save time. Without them, jobs are claimed here."""
        while not self._stopping:
            if not self._working.locked():
                try:
                    self.work()
                except Exception:
                    _log.exception("the standby failed")
            time.sleep(_STANDBY_EVERY_S)

    def _beat(self) -> None:
        """The process counts as a worker only while its scheduler really looks for jobs."""
        while not self._stopping:
            is_looking = time.monotonic() - self._store.looked_at < _STUCK_S
            try:
                self._store.beat(self._name, _ALIVE_S * is_looking, self._scheduler.claims())
                self._store.sweep(self._settings.max_crashes)
                if is_looking and self._settings.heartbeat_file:
                    self._settings.heartbeat_file.touch()
            except (RedisError, OSError) as error:
                _log.warning("no heartbeat: %s", error)
            time.sleep(_BEAT_EVERY_S)
