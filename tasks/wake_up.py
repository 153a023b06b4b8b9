"""The Celery app. Its one message is a wake-up, which says only "there is work".

What to run comes from the job store, so a lost message costs a moment and a repeated one nothing.
Celery's own redelivery is switched off: on Redis it depends on one visibility timeout, which is
either too long for a dead worker or too short for a long job.
"""

import logging
import os
from typing import Any

from celery import Celery
from kombu.transport import redis as kombu_redis

from tasks.connection.address import RedisAddress
from tasks.connection.clients import connection_options
from tasks.store.scripts import PREFIX, WAKE_UP_QUEUE

TASK_NAME = "anynash.run_jobs"
_log = logging.getLogger(__name__)


class _Channel(kombu_redis.Channel):
    """Connects as the store does. Given a URL, Kombu would verify no certificate."""

    def __init__(self, connection: Any, **options: Any) -> None:
        self._options = connection_options(connection.client.transport_options["address"])
        self.connection_class = self._options.pop("connection_class")
        super().__init__(connection, **options)

    def _connparams(self, asynchronous: bool = False) -> dict[str, Any]:
        own = super()._connparams(asynchronous)
        kept = {name: own[name] for name in ("connection_class", "health_check_interval")}
        return {"db": 0} | kept | self._options | {"socket_timeout": self.socket_timeout}


class Transport(kombu_redis.Transport):
    Channel = _Channel


def create_celery(address: RedisAddress) -> Celery:
    # These would override the settings below, and were meant for some other application.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    celery = Celery("anynash", set_as_current=False, fixups=[])
    celery.conf.update(
        broker_url="unused.invalid",  # or Kombu warns that it has none
        broker_transport=f"{__name__}:Transport",
        broker_transport_options={
            "address": address,
            "global_keyprefix": PREFIX,
            "ack_emulation": False,
            "priority_steps": [0],
            "socket_timeout": 5,
            "health_check_interval": 5,
            "max_retries": 0,
            "interval_start": 0.25,
            "interval_step": 0.25,
            "interval_max": 1,
        },
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        task_default_queue=WAKE_UP_QUEUE.removeprefix(PREFIX),
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        task_publish_retry=False,
        # Together these keep a busy worker from taking a message that an idle one could answer.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_proc_alive_timeout=60,
    )
    return celery


def send_wake_ups(celery: Celery, times: int) -> None:
    """Wake idle workers at once. A failure is only logged, since they also poll."""
    try:
        for _ in range(times):
            celery.send_task(TASK_NAME, ignore_result=True)
    except Exception as error:
        _log.warning("could not wake a worker: %s", type(error).__name__)
