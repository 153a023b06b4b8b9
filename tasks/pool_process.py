"""One process of a worker's pool: its scheduler, its heartbeat and its polling thread."""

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

from tasks.connection.address import RedisAddress
from tasks.connection.watch import ServerWatch
from tasks.scheduler import Scheduler
from tasks.store.worker_side import WorkerStore
from tasks.wake_up import send_wake_ups

_BEAT_EVERY_S, _ALIVE_S = 0.5, 2.5
_POLL_EVERY_S = 0.1
_STUCK_S = 5  # without polling the queues; loading the largest game takes well under this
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
        self._wake_up_sender = ThreadPoolExecutor(
            1, "wake-up"
        )  # a slow broker must not delay a job
        self._scheduler = Scheduler(self._store, self._wake_workers, lambda: self._stopping)
        ServerWatch(settings.address).start()
        for name, duty in (("heartbeat", self._beat), ("poll", self._poll)):
            threading.Thread(target=duty, name=name, daemon=True).start()

    def work(self) -> None:
        """Run jobs until there are none. While the polling thread is in here, Celery's task waits,
        and so takes no wake-up that an idle process could answer."""
        with self._working:
            self._scheduler.work_until_idle()

    def begin_stopping(self) -> None:
        self._stopping = True

    def stop(self) -> None:
        self.begin_stopping()
        with self._working, contextlib.suppress(RedisError):
            self._store.beat(self._name, 0, [])

    def _wake_workers(self, times: int) -> None:
        if times:
            self._wake_up_sender.submit(send_wake_ups, self._celery, 1)

    def _poll(self) -> None:
        """Wake-ups only save time. If one is lost, its job is claimed here."""
        while not self._stopping:
            if not self._working.locked():
                try:
                    self.work()
                except Exception:
                    _log.exception("the standby failed")
            time.sleep(_POLL_EVERY_S)

    def _beat(self) -> None:
        """The process counts as a worker only while its scheduler really looks for jobs."""
        while not self._stopping:
            is_polling = time.monotonic() - self._store.polled_at < _STUCK_S
            try:
                self._store.beat(
                    self._name, _ALIVE_S if is_polling else 0, self._scheduler.claims()
                )
                self._store.sweep(self._settings.max_crashes)
                if is_polling and self._settings.heartbeat_file:
                    self._settings.heartbeat_file.touch()
            except (RedisError, OSError) as error:
                _log.warning("no heartbeat: %s", error)
            time.sleep(_BEAT_EVERY_S)
