"""Storing a game of any form. The stored version says which form it is."""

from collections.abc import Callable
from typing import Any

import msgspec

from solvers.core.any_game import AnyGame
from solvers.formats.stored.bimatrix import pack_game, unpack_game
from solvers.formats.stored.n_player import N_PLAYER_VERSION, pack_n_player, unpack_n_player
from solvers.formats.stored.tree import TREE_VERSION, pack_tree, unpack_tree

_PACKERS: dict[str, Callable[[Any], bytes]] = {
    "bimatrix": pack_game,
    "tree": pack_tree,
    "n-player": pack_n_player,
}
_UNPACKERS: dict[int, Callable[[bytes | bytearray], AnyGame]] = {
    1: unpack_game,
    2: unpack_game,
    TREE_VERSION: unpack_tree,
    N_PLAYER_VERSION: unpack_n_player,
}


class _Stored(msgspec.Struct):
    version: int


def pack(game: AnyGame) -> bytes:
    return _PACKERS[game.form](game)


def unpack(data: bytes | bytearray) -> AnyGame:
    version = msgspec.msgpack.decode(data, type=_Stored).version
    if version not in _UNPACKERS:
        raise ValueError(f"the stored game has format {version}, from a later release")
    return _UNPACKERS[version](data)
