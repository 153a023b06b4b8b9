"""A search as plain data, so that another process can pick it up.

A change to what any search has `saved` needs a new version in running/checkpoint_format.py.
"""

import zlib
from functools import singledispatch
from typing import Any

import numpy as np

from solvers.engine.search import Search

_ALWAYS_SAVED = ("meter", "exhausted", "floats_failed")


@singledispatch
def as_stored(value: object) -> Any:
    """A kind of state that is not plain data registers itself here and with `restored`."""
    return value


@singledispatch
def restored(current: object, stored: Any) -> object:
    """The attribute's new value. It may be `current`, changed in place."""
    return stored


@as_stored.register
def snapshot(search: Search) -> dict[str, Any]:
    return {name: as_stored(getattr(search, name)) for name in (*search.saved, *_ALWAYS_SAVED)}


@restored.register
def resume(search: Search, state: dict) -> Search:
    """Bring a new search to a snapshot. Attributes are set in the order of `saved`, so a property
    named early may rebuild the ones named after it."""
    for name in (*search.saved, *_ALWAYS_SAVED):
        current = getattr(search, name)
        value = restored(current, state[name])
        if value is not current or value is state[name]:
            setattr(search, name, value)
    return search


@as_stored.register(np.ndarray)
@as_stored.register(np.void)
def _compressed(array: Any) -> bytes:
    return zlib.compress(array.tobytes(), 1)


@restored.register(np.ndarray)
@restored.register(np.void)
def _refilled(array: Any, stored: bytes) -> Any:
    memory: Any = array.base if isinstance(array, np.void) else array.ravel()
    memory[:] = np.frombuffer(zlib.decompress(stored), array.dtype)
    return array
