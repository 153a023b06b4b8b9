"""The Celery app. Its one message says only "there is work".

What to run comes from the job store, so a lost message costs a moment and a repeated one nothing.
Celery's own redelivery is switched off: on Redis it hangs on one visibility timeout, which is
either too long for a dead worker or too short for a long job.
"""

import logging
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery

from tasks.store.scripts import BELL_QUEUE, PREFIX

TASK_NAME = "anynash.run_jobs"
_log = logging.getLogger(__name__)


def broker_url(redis_url: str) -> str:
    """Kombu spells a Unix socket and its database differently from redis-py."""
    parts = urlsplit(redis_url)
    if parts.scheme != "unix":
        return redis_url
    query = [("virtual_host" if key == "db" else key, v) for key, v in parse_qsl(parts.query)]
    return f"redis+socket://{parts.netloc}{parts.path}?{urlencode(query)}".rstrip("?")


def create_celery(redis_url: str) -> Celery:
    celery = Celery("anynash", set_as_current=False)
    celery.conf.update(
        broker_url=broker_url(redis_url),
        broker_transport_options={
            "global_keyprefix": PREFIX,
            "ack_emulation": False,
            "priority_steps": [0],
            "socket_timeout": 5,
            "health_check_interval": 5,
            "max_retries": 0,
        },
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        task_default_queue=BELL_QUEUE.removeprefix(PREFIX),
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


def ring(celery: Celery, times: int) -> None:
    """Wake idle workers. A failure is only logged: the next sweep rings again."""
    try:
        for _ in range(times):
            celery.send_task(TASK_NAME, ignore_result=True)
    except Exception as error:
        _log.warning("could not wake a worker: %s", type(error).__name__)
