"""Key names, timing constants and the Lua scripts."""

import hashlib
from importlib.resources import files

FORMAT_VERSION = 1
PREFIX = "anynash:"
WAKE_UP_QUEUE = PREFIX + "bell"  # the name that released workers listen on
FRESH_QUEUE = PREFIX + "queue:fresh"  # as in queues.lua
GRACE_S = 0.06  # how long past the deadline a worker's last report is still taken
LEASE_S = 4.5
HISTOGRAM_BOUNDS_S = (0.001, 0.005, 0.025, 0.1, 0.25, 1.0, 5.0, 30.0, 120.0, 600.0)

# A full Redis must refuse new jobs, yet still let accepted ones run, end and be read.
_REFUSED_WHEN_FULL = {"append", "submit", "ready"}
_SHARED = ("prelude", "room", "queues", "endings", "admission", "reports")
_MOST_WAKE_UPS = 64


def retry_key(owner: str, idempotency_key: str) -> str:
    digest = hashlib.sha256(f"{owner}:{idempotency_key}".encode()).hexdigest()
    return f"{PREFIX}retry:{digest}"


def job_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}"


def game_key(job_id: str) -> str:
    return f"{PREFIX}game:{job_id}"


def events_key(job_id: str) -> str:
    return f"{PREFIX}events:{job_id}"


def script_source(name: str) -> str:
    folder = files(__package__) / "lua"
    return "\n".join(
        [
            "#!lua" if name in _REFUSED_WHEN_FULL else "#!lua flags=allow-oom",
            f"local PREFIX, WAKE_UP_QUEUE = '{PREFIX}', '{WAKE_UP_QUEUE}'",
            f"local GRACE_MS, LEASE_MS = {GRACE_S * 1000}, {LEASE_S * 1000}",
            f"local FORMAT_VERSION = '{FORMAT_VERSION}'",
            f"local BOUNDS_S = {{{', '.join(map(str, HISTOGRAM_BOUNDS_S))}}}",
            f"local MOST_WAKE_UPS = {_MOST_WAKE_UPS}",
            *((folder / f"{part}.lua").read_text("utf-8") for part in (*_SHARED, name)),
        ]
    )
