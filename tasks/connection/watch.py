"""Noticing that another server now answers at the address.

A failover can leave every connection open, to a server that is silent, demoted or simply forgotten.
"""

import contextlib
import logging
import threading
from collections.abc import Callable
from typing import Any

from redis import RedisError, ResponseError

from tasks.connection.address import RedisAddress
from tasks.connection.clients import blocking_client, cut_all_connections
from tasks.connection.suitability import unsuitability

_PROBE_EVERY_S, _TIMEOUT_S = 0.25, 0.75
_PROBES_PER_CONNECTION = 4  # only a new connection shows where the address leads now
_log = logging.getLogger(__name__)


class ServerWatch:
    def __init__(
        self, address: RedisAddress, on_change: Callable[[], object] = lambda: None
    ) -> None:
        self._address, self._on_change = address, on_change
        self._stopped = threading.Event()
        self._server: str | None = None
        self.problem: str | None = None  # why the server at the address cannot be used

    def start(self) -> None:
        threading.Thread(target=self._watch, name="server watch", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def _watch(self) -> None:
        timeouts = {"socket_timeout": _TIMEOUT_S, "socket_connect_timeout": _TIMEOUT_S}
        client, probes = blocking_client(self._address, retry=None, **timeouts), 0
        while not self._stopped.is_set():
            with contextlib.suppress(RedisError, OSError):
                if (probes := probes + 1) % _PROBES_PER_CONNECTION == 0:
                    client.connection_pool.disconnect()
                self._probe(client)
            self._stopped.wait(_PROBE_EVERY_S)
        client.close()

    def _probe(self, client: Any) -> None:
        is_new = (server := _identity(client)) != self._server
        if is_new or self.problem:  # a replica may be promoted, or an ACL mended
            if (problem := unsuitability(client)) and problem != self.problem:
                _log.error("cannot use the Redis server: %s", problem)
            self.problem = problem
        if not is_new:
            return
        _warn_of_eviction(client)
        earlier, self._server = self._server, server
        if earlier is not None:
            _log.warning("Redis has restarted or been replaced; connecting anew")
            cut_all_connections()
            self._on_change()


def _identity(client: Any) -> str:
    """Where INFO is denied, a server is known by its own address."""
    with contextlib.suppress(ResponseError):
        return str(client.info("server").get("run_id"))
    with contextlib.suppress(ResponseError):
        return str(client.client_info().get("laddr"))
    return ""


def _warn_of_eviction(client: Any) -> None:
    try:
        policy = client.info("memory").get("maxmemory_policy", "noeviction")
    except ResponseError:
        _log.warning(
            "Redis denies INFO, so its eviction policy and its size are unknown, and a failover is "
            "noticed only if CLIENT INFO shows another address; allow it with +info"
        )
        return
    if policy != "noeviction":
        _log.error(
            "Redis has the eviction policy %s, so it will lose accepted jobs when it is full; "
            "set maxmemory-policy to noeviction",
            policy,
        )
