"""From whatever a caller gives as each player's payoffs to one array of exact numbers."""

from itertools import chain
from typing import Any

import numpy as np

from solvers.core.errors import BadEntry, InvalidInput, counted, pointer_to
from solvers.core.limits import Limits
from solvers.core.matrix import is_list
from solvers.core.number_array import Numbers, concatenate, from_array, from_items
from solvers.interrupt import check_cancelled

_AT_ONCE = 2**15


def read_payoffs(payoffs: Any, limits: Limits) -> Numbers:
    """By player, and then by each player's action."""
    if isinstance(payoffs, Numbers):
        limits.check_actions(payoffs.shape[1:])
        return payoffs
    if not is_list(payoffs) or len(payoffs) < 2:
        raise _refusal(
            "payoffs must be a list with an array for each of two or more players", "bad_shape"
        )
    limits.check_players(len(payoffs))
    shape = _shape_of(payoffs[0])
    if len(shape) != len(payoffs) or 0 in shape:
        raise _refusal(
            f"payoffs has {counted(len(payoffs), 'array')}, so each needs that many "
            "dimensions, one for each player's action, and none empty; "
            f"the first has the shape {shape}",
            "bad_shape",
            0,
        )
    limits.check_actions(shape)
    if type(payoffs) is np.ndarray and payoffs.dtype == np.float64 and np.isfinite(payoffs).all():
        return Numbers(payoffs.copy())
    parts = [part for at, own in enumerate(payoffs) for part in _read_one(own, at, shape, limits)]
    return concatenate(parts).rearranged(lambda flat: flat.reshape(len(shape), *shape))


def _refusal(message: str, code: str, *steps: int) -> InvalidInput:
    return InvalidInput(message, code=code, pointer=pointer_to("payoffs", *steps))


def _shape_of(array: Any) -> tuple[int, ...]:
    shape = list[int]()
    while is_list(array) and len(shape) < 100:
        shape.append(len(array))
        array = array[0] if len(array) else None
    return tuple(shape)


def _named(player: int, actions: Any) -> str:
    return "payoffs" + "".join(f"[{at}]" for at in (player, *actions))


def _read_one(array: Any, player: int, shape: tuple[int, ...], limits: Limits) -> list[Numbers]:
    is_numpy = isinstance(array, np.ndarray) and array.shape == shape
    if is_numpy and np.ma.is_masked(array):
        raise _refusal(f"payoffs[{player}] has masked entries", "bad_number", player)
    flat, parts = np.asarray(array).ravel() if is_numpy else _flattened(array, player, shape), []
    read: Any = from_array if is_numpy else from_items
    for start in range(0, len(flat), _AT_ONCE):
        check_cancelled()
        try:
            parts.append(read(flat[start : start + _AT_ONCE], lambda _: "", limits))
        except BadEntry as error:
            actions = [*map(int, np.unravel_index(start + error.position, shape))]
            raise _refusal(
                f"{_named(player, actions)}{str(error).split('; `')[0]}",
                "bad_number",
                player,
                *actions,
            ) from None
    return parts


def _flattened(array: Any, player: int, shape: tuple[int, ...]) -> list[Any]:
    level = [array]
    for depth, count in enumerate(shape):
        check_cancelled()
        for at, item in enumerate(level):
            if not (type(item) is list or is_list(item)) or len(item) != count:
                actions = [*map(int, np.unravel_index(at, shape[:depth]))]
                found = counted(len(item), "entry", "entries") if is_list(item) else "no list"
                message = (
                    f"{_named(player, actions)} has {found}; player {depth + 1} has "
                    f"{counted(count, 'action')}"
                )
                raise _refusal(message, "ragged_matrix", player, *actions)
        level = [*chain.from_iterable(level)]
    return level
