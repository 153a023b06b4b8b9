"""A game of three or more players, from the arrays that a reader found."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers
from solvers.formats.contents import Contents
from solvers.formats.options import ReadOptions
from solvers.n_player.game import NPlayerGame


def many_contents(
    payoffs: Any,
    kind: str,
    limits: Limits,
    options: ReadOptions,
    players: Any = None,
    labels: Any = None,
    notes: Sequence[str] = (),
    minimize: Any = None,
) -> Contents:
    if None not in (minimize, options.minimize) and minimize != options.minimize:
        raise InvalidInput(f"minimize is {options.minimize}, but the game has {minimize}")
    costs = bool(options.minimize) if minimize is None else minimize
    game = NPlayerGame(payoffs, players, labels, costs, _limits=limits)
    return Contents((), kind, notes, frozenset({"minimize"}), built=game)


def from_cells(flat: Numbers, shape: Sequence[int], *, is_by_player: bool) -> Numbers:
    """From payoffs listed with the first player's action changing fastest: each outcome's
    together, or else each player's."""
    count = len(shape)
    if is_by_player:
        return flat.rearranged(
            lambda a: np.ascontiguousarray(
                a.reshape(count, *shape[::-1]).transpose(0, *range(count, 0, -1))
            )
        )
    return flat.rearranged(lambda a: np.ascontiguousarray(a.reshape(*shape[::-1], count).T))
