"""Noticing that another server now answers at the address.

A failover can leave every connection open, to a server that is silent, demoted or simply forgotten.
"""

import contextlib
import logging
import threading
from collections.abc import Callable
from typing import Any

from redis import RedisError

from tasks.connection.address import RedisAddress
from tasks.connection.clients import blocking_client, cut_all_connections

_LOOK_EVERY_S, _PATIENCE_S = 0.25, 0.75
_LOOKS_PER_CONNECTION = 4  # only a new connection shows where the address leads now
_log = logging.getLogger(__name__)


class ServerWatch:
    def __init__(
        self, address: RedisAddress, on_change: Callable[[], object] = lambda: None
    ) -> None:
        self._address, self._on_change = address, on_change
        self._stopped = threading.Event()
        self._server: str | None = None

    def start(self) -> None:
        threading.Thread(target=self._watch, name="server watch", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def _watch(self) -> None:
        timeouts = {"socket_timeout": _PATIENCE_S, "socket_connect_timeout": _PATIENCE_S}
        client, looks = blocking_client(self._address, retry=None, **timeouts), 0
        while not self._stopped.is_set():
            with contextlib.suppress(RedisError, OSError):
                if (looks := looks + 1) % _LOOKS_PER_CONNECTION == 0:
                    client.connection_pool.disconnect()
                self._look(client)
            self._stopped.wait(_LOOK_EVERY_S)
        client.close()

    def _look(self, client: Any) -> None:
        server = str(client.info("server").get("run_id"))
        if server == self._server:
            return
        warn_of_eviction(client.info("memory"))
        earlier, self._server = self._server, server
        if earlier is not None:
            _log.warning("Redis has restarted or been replaced; connecting anew")
            cut_all_connections()
            self._on_change()


def warn_of_eviction(memory: dict[str, Any]) -> None:
    if (policy := memory.get("maxmemory_policy", "noeviction")) != "noeviction":
        _log.error(
            "Redis has the eviction policy %s, so it will lose accepted jobs when it is full; "
            "set maxmemory-policy to noeviction",
            policy,
        )
