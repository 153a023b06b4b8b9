"""A Celery worker, whose pool may fork or spawn."""

import contextlib
import os
import signal
from typing import Any

from celery import current_app, shared_task, signals

from solvers.kernels.compiling.waiting import compile_the_rest, load
from tasks.pool_process import PoolProcess, WorkerSettings
from tasks.wake_up import TASK_NAME, create_celery

_HAND_BACK = signal.SIGUSR2  # Celery tells a running task nothing of a shutdown
_process: PoolProcess | None = None


@shared_task(name=TASK_NAME)
def run_jobs() -> None:
    assert _process
    _process.work()


@signals.setup_logging.connect
def _keep_our_handlers(**_: Any) -> None:
    pass


@signals.worker_process_init.connect
def _start_process(**_: Any) -> None:
    global _process
    settings: WorkerSettings = current_app.conf.anynash
    settings.set_up_logging()
    load()
    process = _process = PoolProcess(current_app._get_current_object(), settings)  # noqa: SLF001
    signal.signal(_HAND_BACK, lambda *_: process.begin_stopping())


@signals.worker_process_shutdown.connect
def _stop_process(**_: Any) -> None:
    if _process:
        _process.stop()


def run_worker(settings: WorkerSettings, processes: int) -> int:
    """Run until SIGTERM or SIGINT, then hand running jobs back. Returns the exit code."""
    compile_the_rest()  # what is loaded here, a forked process inherits
    celery = create_celery(settings.address)
    celery.conf.update(imports=[__name__], anynash=settings)
    worker = celery.Worker(
        concurrency=processes,
        pool="prefork",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )

    def hand_back(**_: Any) -> None:
        with contextlib.suppress(AttributeError):  # the pool has not started
            for process_id in worker.pool.info["processes"]:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(process_id, _HAND_BACK)

    signals.worker_shutting_down.connect(hand_back)
    worker.start()
    return int(worker.exitcode or 0)
