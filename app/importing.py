"""Starting up quickly."""

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def uncollected() -> Iterator[None]:
    """For imports, which make many objects and no garbage. No later collection visits them, since a
    full one over Numba's would pause a request or a search."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
