"""A Redis URL, parsed once for the store and for Celery. Nothing here repeats a secret."""

import inspect
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit

import redis
from redis import connection as connections

_SENTINEL_SCHEMES = {"redis+sentinel": "redis", "rediss+sentinel": "rediss", "sentinel": "redis"}
_SENTINEL_PORT, _SENTINEL_TIMEOUT_S = 26379, 0.5
_POOL_OPTIONS = ("max_connections", "timeout", "retry_on_timeout", "decode_responses", "protocol")
_KINDS = {connections.SSLConnection: "tls", connections.UnixDomainSocketConnection: "unix"}


class WrongSentinel(redis.ConnectionError):
    """Waiting will not help: the URL has to change."""


@dataclass(frozen=True)
class RedisAddress:
    kind: str  # "tcp", "tls" or "unix"
    options: dict[str, Any] = field(repr=False)  # of a connection
    sentinels: list[tuple[str, int]] = field(default_factory=list)
    service: str = ""
    sentinel_login: dict[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def parse(cls, url: str) -> "RedisAddress":
        """Raises ValueError."""
        scheme = url.partition("://")[0]
        if scheme not in ("redis", "rediss", "unix", *_SENTINEL_SCHEMES):
            raise ValueError(
                "it must start with redis://, rediss://, unix://, redis+sentinel:// or "
                "rediss+sentinel://"
            )
        try:
            single, sentinels, service = (
                _split_sentinels(url) if "sentinel" in scheme else (url, [], "")
            )
            options = dict(connections.parse_url(single))
        except ValueError:
            raise ValueError(
                "its port, its service or an option is malformed; "
                "percent-encode any / ? # or @ in the password"
            ) from None
        kind = options.pop("connection_class", connections.Connection)
        login = {
            n: options.pop(f"sentinel_{n}")
            for n in ("username", "password")
            if f"sentinel_{n}" in options
        }
        options = {name: value for name, value in options.items() if name not in _POOL_OPTIONS}
        if "@" in urlsplit(url).path + urlsplit(url).fragment and scheme != "unix":
            raise ValueError("percent-encode any / ? # or @ in the password")
        if options.keys() - _parameters_of(kind):
            raise ValueError("it has an option that redis-py does not know for this scheme")
        if options.get("ssl_cert_reqs", "required") not in ("required", "optional"):
            raise ValueError(
                "the server's certificate is always verified; in place of ssl_cert_reqs, "
                "name the certificate or its authority with ssl_ca_certs=FILE"
            )
        return cls(_KINDS.get(kind, "tcp"), options, sentinels, service, login)

    def master(self) -> tuple[str, int]:
        """Ask the sentinels."""
        tls = {name: value for name, value in self.options.items() if name.startswith("ssl_")}
        options = self.sentinel_login | (tls | {"ssl": True} if self.kind == "tls" else {})
        options |= {"socket_timeout": _SENTINEL_TIMEOUT_S, "protocol": 2, "retry": None}
        options |= {"socket_connect_timeout": _SENTINEL_TIMEOUT_S}
        faults: list[redis.ConnectionError] = []
        for host, port in self.sentinels:
            try:
                return self._ask(host, port, options)
            except redis.ConnectionError as fault:
                faults.append(fault)
        is_lasting = all(isinstance(fault, WrongSentinel) for fault in faults)
        causes = zip(self.sentinels, faults, strict=True)
        raise (WrongSentinel if is_lasting else redis.ConnectionError)(
            "; ".join(f"the sentinel at {host}:{port} {fault}" for (host, port), fault in causes)
        )

    def _ask(self, host: str, port: int, options: dict[str, Any]) -> tuple[str, int]:
        try:
            with redis.Redis(host, port, **options) as sentinel:
                masters: Any = sentinel.sentinel_masters()
        except redis.AuthenticationError:
            if self.sentinel_login:
                raise WrongSentinel("refuses the sentinel_password or sentinel_username") from None
            raise WrongSentinel("wants a password; add ?sentinel_password=… to the URL") from None
        except redis.exceptions.NoPermissionError:
            raise WrongSentinel("has an ACL that must allow +sentinel|masters") from None
        except redis.ResponseError as error:
            if "unknown command" in str(error):
                raise WrongSentinel("is an ordinary server; write redis:// for that") from None
            raise redis.ConnectionError(f"answers: {error}") from None
        except (redis.ConnectionError, redis.TimeoutError) as error:
            raise redis.ConnectionError(f"cannot be reached: {error}") from None
        if not (state := masters.get(self.service)):
            raise redis.ConnectionError("watches no service of that name")
        if not state["is_master"] or state["is_sdown"] or state["is_odown"]:
            raise redis.ConnectionError("names no live master")
        return state["ip"], state["port"]


def _split_sentinels(url: str) -> tuple[str, list[tuple[str, int]], str]:
    """The URL that the master would have, the sentinels, and the service's name."""
    scheme, _, rest = url.partition("://")
    authority, _, path = rest.partition("/")
    login, at, hosts = authority.rpartition("@")
    path, _, query = path.partition("?")
    service, _, database = path.partition("/")
    places = [urlsplit(f"//{host}") for host in hosts.split(",")]
    if not service or not all(place.hostname for place in places):
        raise ValueError
    sentinels = [(place.hostname or "", place.port or _SENTINEL_PORT) for place in places]
    return f"{_SENTINEL_SCHEMES[scheme]}://{login}{at}master/{database}?{query}", sentinels, service


def _parameters_of(kind: type) -> set[str]:
    return {name for base in kind.__mro__[:-1] for name in inspect.signature(base).parameters}
