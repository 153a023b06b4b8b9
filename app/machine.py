"""The cores and memory that this process may use, which a container can make fewer than it sees."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def usable_cores(groups: Path = _GROUPS, membership: Path = _MEMBERSHIP) -> int:
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = []
    for folder in _folders("cpu", groups, membership):
        numbers = _numbers(folder, "cpu.max") or _numbers(
            folder, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        if len(numbers) == 2 and numbers[0] > 0:
            quotas.append(math.ceil(numbers[0] / numbers[1]))
    return min([seen or 1, *quotas])


def usable_memory(groups: Path = _GROUPS, membership: Path = _MEMBERSHIP) -> int:
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for folder in _folders("memory", groups, membership):
        limits += _numbers(folder, "memory.max") + _numbers(folder, "memory.limit_in_bytes")
    return min(limits)


def _folders(controller: str, groups: Path, membership: Path) -> Iterator[Path]:
    """This process's control group and those above it, in either version's layout."""
    with contextlib.suppress(OSError):
        for line in membership.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                root = groups / controller if controllers else groups
                yield from (root / group for group in (own, *own.parents))


def _numbers(folder: Path, *names: str) -> list[int]:
    """Empty if there is no such limit."""
    try:
        return [int(word) for name in names for word in (folder / name).read_text().split()]
    except (OSError, ValueError):
        return []
