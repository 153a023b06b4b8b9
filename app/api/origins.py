"""Without API keys, keeping other sites' pages from using a visitor's browser to reach us."""

import contextlib
import ipaddress
import socket
from collections.abc import Collection, Mapping
from urllib.parse import urlsplit


def is_from_another_site(headers: Mapping[str, str], allowed: Collection[str]) -> bool:
    """Programs send no `Origin`."""
    origin = headers.get("origin")
    if origin is None:
        return headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if origin in allowed or "*" in allowed:
        return False
    try:
        page = urlsplit(origin)
    except ValueError:
        return True
    is_own = page.netloc == headers.get("host") or headers.get("sec-fetch-site") == "same-origin"
    # Anyone can point a name of theirs at this address, but cannot then speak TLS from here.
    return not (is_own and (page.scheme == "https" or _cannot_be_rebound(page.hostname or "")))


def _cannot_be_rebound(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return bool(ipaddress.ip_address(host))
    return host in ("localhost", socket.gethostname().lower()) or host.endswith(".localhost")
