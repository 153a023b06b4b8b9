"""The listening socket."""

import errno
import ipaddress
import socket

from app.errors import StartupError
from app.settings import Settings


def listen(settings: Settings) -> socket.socket:
    host, port = settings.host, settings.port
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        is_open = not (settings.api_keys or settings.allow_unauthenticated)
        if is_open and not ipaddress.ip_address(address[0]).is_loopback:
            raise StartupError(
                f"{host} is reachable from other machines and there are no API keys; "
                "set ANYNASH_API_KEYS, or pass --allow-unauthenticated"
            )
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise StartupError(
                f"port {port} on {host} is already in use; choose another with --port"
            ) from None
        raise StartupError(f"cannot listen on {host} port {port}: {error}") from None


def local_url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
