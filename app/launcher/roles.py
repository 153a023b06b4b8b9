"""Running the API or a worker in this process."""

import contextlib
import logging
import os
import resource
import socket
import sys
from functools import partial

from app.importing import uncollected
from app.launcher.network import listen, local_url
from app.launcher.store_check import refuse_store, store_problem
from app.logs import configure_logging
from app.settings import Settings
from tasks.connection.address import RedisAddress
from tasks.connection.suitability import CLUSTER

_log = logging.getLogger(__name__)


def _prepare(settings: Settings) -> RedisAddress:
    # Before NumPy loads: each process has one core.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    raise_open_file_limit()
    configure_logging(settings.log_level)
    return settings.redis_address()


def raise_open_file_limit() -> None:
    """Each event stream takes two sockets, and the usual soft limit is 1,024."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with contextlib.suppress(ValueError, OSError):
        wanted = 16_384 if hard == resource.RLIM_INFINITY else min(hard, 16_384)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def run_api(settings: Settings, inherited_socket: int | None) -> None:
    problem = store_problem(_prepare(settings), include_transient=False)
    if problem != CLUSTER:  # of that, /readyz tells
        refuse_store(problem)
    if inherited_socket is None:
        listener = listen(settings)
        _log.info("listening", extra={"url": local_url(listener)})
    else:
        listener = socket.socket(fileno=inherited_socket)

    with uncollected():
        import uvicorn

        from app.api.application import create_app

        application = create_app(settings)

    config = uvicorn.Config(
        application,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    sys.setswitchinterval(0.0005)  # a parsing thread must not hold up the event loop
    uvicorn.Server(config).run([listener])


def run_worker(settings: Settings) -> int:
    address = _prepare(settings)
    refuse_store(store_problem(address, include_transient=False))

    with uncollected():
        from tasks import worker
        from tasks.pool_process import WorkerSettings

    logs = partial(configure_logging, settings.log_level)
    own = WorkerSettings(address, settings.max_crashes, settings.heartbeat_file, logs)
    return worker.run_worker(own, settings.workers)
