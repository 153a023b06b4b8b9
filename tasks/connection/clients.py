"""Connections to an address. Each finds the master anew, and all can be cut when that changes."""

import asyncio
import contextlib
import socket
import weakref
from typing import Any

import redis
import redis.asyncio
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import NoBackoff
from redis.exceptions import MasterDownError, ReadOnlyError
from redis.retry import Retry

from tasks.connection.address import RedisAddress

# The socket timeout applies to each piece, so a slow link is no failure.
PIECE_BYTES = 2**18
_CLASS_NAMES = {"tcp": "Connection", "tls": "SSLConnection", "unix": "UnixDomainSocketConnection"}
_DEFAULTS = {"protocol": 2, "socket_connect_timeout": 2, "socket_timeout": 5}
_MOST_CONNECTIONS = 2**20  # each open event stream holds one
_SPARE_CONNECTIONS = 4
# One immediate retry replaces a connection that a restart or a failover has left behind.
_STALE = (redis.ConnectionError, redis.TimeoutError, ReadOnlyError, MasterDownError)
_sockets: weakref.WeakSet[socket.socket] = weakref.WeakSet()


def cut_all_connections() -> None:
    """Shut the sockets of this process's blocking clients. It is safe from any thread."""
    for one in _sockets.copy():
        with contextlib.suppress(OSError):
            socket.socket.shutdown(one, socket.SHUT_RDWR)


def connection_options(address: RedisAddress) -> dict[str, Any]:
    """The keywords of a blocking client's `ConnectionPool`."""

    class Connection(getattr(redis, _CLASS_NAMES[address.kind])):  # type: ignore[misc]
        def _connect(self) -> socket.socket:
            if address.sentinels:
                self.host, self.port = address.master()
            _sockets.add(connected := super()._connect())
            return connected

        def send_packed_command(self, command: Any, check_health: bool = True) -> None:
            parts = [command] if isinstance(command, str) else command
            starts = ((part, at) for part in parts for at in range(0, len(part), PIECE_BYTES))
            pieces = [part[at : at + PIECE_BYTES] for part, at in starts]
            super().send_packed_command(pieces, check_health)

    return _DEFAULTS | address.options | {"connection_class": Connection}


def blocking_client(address: RedisAddress, **overrides: Any) -> Any:
    options = connection_options(address) | {"retry": Retry(NoBackoff(), 1, _STALE)} | overrides
    return redis.Redis.from_pool(redis.ConnectionPool(max_connections=_MOST_CONNECTIONS, **options))


def async_client(address: RedisAddress, blocks_s: float = 0) -> Any:
    """`blocks_s` is how long its commands may make the server wait on purpose."""

    class Connection(getattr(redis.asyncio, _CLASS_NAMES[address.kind])):  # type: ignore[misc]
        async def _connect(self) -> None:
            if address.sentinels:
                self.host, self.port = await asyncio.to_thread(address.master)
            await super()._connect()

    options = _DEFAULTS | address.options | {"retry": AsyncRetry(NoBackoff(), 1, _STALE)}
    options["socket_timeout"] += blocks_s
    pool = redis.asyncio.ConnectionPool(Connection, _MOST_CONNECTIONS, **options)
    return redis.asyncio.Redis.from_pool(pool)


async def close_spare_connections(client: Any) -> None:
    """A pool never shrinks by itself, and could keep all of the server's `maxclients`."""
    idle = client.connection_pool._available_connections  # noqa: SLF001
    spare, idle[:-_SPARE_CONNECTIONS] = idle[:-_SPARE_CONNECTIONS], []
    for connection in spare:
        await connection.disconnect(nowait=True)
