import os

import pytest

from app.machine import usable_cores, usable_memory

LIMITED = {
    "0::/pod/box": {
        "pod/cpu.max": "50000 100000",
        "pod/box/cpu.max": "max 100000",
        "memory.max": "4096",
    },
    "3:cpu,cpuacct:/box\n2:memory:/box": {
        "cpu/cpu.cfs_quota_us": "100000",
        "cpu/cpu.cfs_period_us": "100000",
        "memory/box/memory.limit_in_bytes": "4096",
    },
}


@pytest.mark.parametrize("membership", LIMITED, ids=["version 2", "version 1"])
def test_a_control_group_limits_cores_and_memory(membership, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    (own := tmp_path / "cgroup").write_text(membership)
    assert usable_cores(tmp_path, own) == 64
    for name, text in LIMITED[membership].items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert (usable_cores(tmp_path, own), usable_memory(tmp_path, own)) == (1, 4096)
