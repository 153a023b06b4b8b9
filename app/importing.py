"""Starting up quickly."""

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def uncollected() -> Iterator[None]:
    """Turn garbage collection off for imports, which make many objects and no garbage. Then freeze
    those objects, since a full collection over Numba's would pause a request or a search."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
