"""Without API keys, keeping other sites' pages from using a visitor's browser to reach us."""

import contextlib
import ipaddress
import socket
from collections.abc import Collection, Mapping
from urllib.parse import urlsplit


def is_from_another_site(headers: Mapping[str, str], allowed: Collection[str]) -> bool:
    """Only browsers send these headers, so any other program is let through."""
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
    # DNS rebinding can point any name at this address, but cannot get a certificate served here.
    return not (is_own and (page.scheme == "https" or _cannot_be_rebound(page.hostname or "")))


def _cannot_be_rebound(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return bool(ipaddress.ip_address(host))
    return host in ("localhost", socket.gethostname().lower()) or host.endswith(".localhost")
