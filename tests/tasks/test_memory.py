import platform

import psutil
import pytest

from tasks.memory import return_freed_memory


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it is glibc that keeps the memory")
def test_memory_freed_beneath_live_blocks_is_returned():
    blocks = [b"x" * (100_000 + at) for at in range(2000)]
    blocks = blocks[99::100]
    before = psutil.Process().memory_info().rss
    return_freed_memory()
    assert psutil.Process().memory_info().rss < before - 100 * 2**20
