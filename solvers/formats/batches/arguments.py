"""A batch from the arguments of `solve_many`."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from solvers.bimatrix.game import SMALL_CELLS, Game
from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.limits import Limits
from solvers.core.literals import EXACT_INTEGERS
from solvers.core.matrix import is_list
from solvers.formats.batches.batch import Batch, Stack, batch_of
from solvers.kernels.arrays import Floats

_KEYWORDS = {"A", "B", "row_labels", "column_labels", "symmetric", "minimize", "missing"}


def read_batch(As: Any, Bs: Any, keywords: Mapping[str, Any], limits: Limits) -> Batch:
    """`keywords` are those of `Game` that are set, for every game."""
    for name, given in (("As", As), ("Bs", [] if Bs is None else Bs)):
        if isinstance(given, str | bytes | Mapping | AnyGame) or not isinstance(given, Iterable):
            raise InvalidInput(
                f"{name} must be an array of shape (N, m, n), or a sequence of games"
            )
        if isinstance(given, np.ndarray) and given.dtype != object and given.ndim < 3:
            raise InvalidInput(f"{name} has {counted(given.ndim, 'dimension')}; a stack has 3")
    if stack := _as_stack(As, Bs, keywords, limits):
        return Batch([stack] if len(stack.a) else [])
    items = list(As)
    if Bs is None:
        return batch_of((partial(_game, item, keywords, limits) for item in items), limits)
    if len(others := list(Bs)) != len(items):
        raise InvalidInput(f"As has {counted(len(items), 'game')}, but Bs has {len(others)}")
    pairs = ({"A": a, "B": b} for a, b in zip(items, others, strict=True))
    return batch_of((partial(_game, pair, keywords, limits) for pair in pairs), limits)


def _as_stack(As: Any, Bs: Any, keywords: Mapping[str, Any], limits: Limits) -> Stack | None:
    a, b = _floats(As), _floats(Bs)
    if a is None or (b is None) != (Bs is None) or "missing" in keywords:
        return None
    if b is not None and a.shape != b.shape:
        raise InvalidInput(f"As has the shape {a.shape}, but Bs has {b.shape}")
    if not 0 < a.shape[1] * a.shape[2] <= min(SMALL_CELLS, limits.max_cells, limits.max_actions):
        return None
    if keywords.get("symmetric"):
        if b is not None or a.shape[1] != a.shape[2]:
            return None
        b = np.ascontiguousarray(a.transpose(0, 2, 1))
    return Stack(np.arange(len(a)), a, b, bool(keywords.get("minimize")))


def _floats(stack: Any) -> Floats | None:
    """None unless it is a 3-D array whose entries floats hold exactly."""
    if type(stack) is not np.ndarray or stack.ndim != 3 or stack.dtype.kind not in "fiub":
        return None
    if stack.dtype.kind == "f" and stack.itemsize != 8:  # widening would add digits
        return stack.astype(str).astype(np.float64, order="C") if stack.itemsize < 8 else None
    floats = np.ascontiguousarray(stack, np.float64)
    is_exact = stack.dtype.kind == "f" or np.abs(floats).max(initial=0) < EXACT_INTEGERS
    return floats if is_exact else None


def _game(item: Any, keywords: Mapping[str, Any], limits: Limits) -> AnyGame:
    if isinstance(item, AnyGame):
        if keywords:
            raise InvalidInput(f"{min(keywords)} does not apply to a Game that is already built")
        return item
    if isinstance(item, Mapping):
        if item.keys() - _KEYWORDS or "A" not in item:
            raise InvalidInput(f"a game has A, and may have B and labels, not {quoted([*item])}")
        return Game(**{**keywords, **item}, _limits=limits)
    return Game(*item if _is_two_matrices(item) else [item], **keywords, _limits=limits)


def _is_two_matrices(item: Any) -> bool:
    """A list of two rows of tuples is one matrix of pairs."""
    if not is_list(item) or len(item) != 2:
        return False
    first = item[0]
    if isinstance(item, np.ndarray):
        return item.ndim == 3
    if hasattr(first, "ndim"):
        return first.ndim == 2
    has_rows = is_list(first) and len(first) > 0 and is_list(first[0])
    return has_rows and (isinstance(item, tuple) or not isinstance(first[0], tuple))
