import gc
import platform

import psutil
import pytest

from tasks.memory import full_collections_postponed, return_freed_memory


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it is glibc that keeps the memory")
def test_memory_freed_beneath_live_blocks_is_returned():
    blocks = [b"x" * (100_000 + at) for at in range(2000)]
    blocks = blocks[99::100]
    before = psutil.Process().memory_info().rss
    return_freed_memory()
    assert psutil.Process().memory_info().rss < before - 100 * 2**20


def test_full_collections_wait_only_during_a_turn():
    usual = gc.get_threshold()
    with full_collections_postponed():
        with full_collections_postponed():  # a new job's first look, inside another's turn
            pass
        during = gc.get_threshold()
    assert (during[:2], during[2] > usual[2], gc.get_threshold()) == (usual[:2], True, usual)
