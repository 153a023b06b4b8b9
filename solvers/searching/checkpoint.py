"""A search as plain data, so that another process can pick it up."""

import zlib
from typing import Any

import numpy as np

from solvers.proof.candidate import Basis
from solvers.searching.polytopes import AnyVertex, basis_of, move_to
from solvers.searching.search import Search

# A change to what any search has `saved` needs a new version in running/checkpoint_format.py.
_ALWAYS_SAVED = ("meter", "exhausted", "floats_failed")


def snapshot(search: Search) -> dict[str, Any]:
    return {name: _plain(getattr(search, name)) for name in (*search.saved, *_ALWAYS_SAVED)}


def resume(search: Search, state: dict[str, Any]) -> None:
    """Bring a new search to a snapshot. Attributes are set in the order of `saved`, so a property
    named early may rebuild the ones named after it."""
    for name in (*search.saved, *_ALWAYS_SAVED):
        current, stored = getattr(search, name), state[name]
        if isinstance(current, AnyVertex):
            move_to(current, Basis(*stored))
        elif isinstance(current, Search):
            resume(current, stored)
        elif isinstance(current, np.void):
            current.base[:] = np.frombuffer(zlib.decompress(stored), current.dtype)  # type: ignore[index]
        elif isinstance(current, np.ndarray):
            current.ravel()[:] = np.frombuffer(zlib.decompress(stored), current.dtype)
        else:
            setattr(search, name, stored)


def _plain(value: Any) -> Any:
    if isinstance(value, AnyVertex):
        return basis_of(value)
    if isinstance(value, Search):
        return snapshot(value)
    if isinstance(value, np.ndarray | np.void):
        return zlib.compress(value.tobytes(), 1)
    return value
