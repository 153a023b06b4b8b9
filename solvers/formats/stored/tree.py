"""The binary form in which a tree is stored. Every released version must stay readable."""

import msgspec
import numpy as np
from gmpy2 import mpq

from solvers.formats.stored.bimatrix import PackedNumbers
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.trees.game import Tree, parts_of, tree_of
from solvers.trees.nodes import Nodes
from solvers.trees.reading.draft import Parts

TREE_VERSION = 3


class _Packed(msgspec.Struct):
    """The arrays are of little-endian int32."""

    version: int
    players: list[str]
    sets: memoryview  # of each node, depth first
    outcomes: memoryview
    payoffs: PackedNumbers  # outcome by outcome
    owners: memoryview  # of each set
    names: list[str]
    menus: memoryview  # each set's place in `actions`
    actions: list[tuple[str, ...]]
    chances: dict[int, list[str]]  # by set


def pack_tree(tree: Tree) -> bytes:
    players, nodes, outcomes, payoffs, names, actions = parts_of(tree)
    places = {menu: at for at, menu in enumerate(dict.fromkeys(actions))}
    menus = np.fromiter(map(places.__getitem__, actions), np.int64, len(actions))
    chances = {at: [*map(str, own)] for at, own in enumerate(nodes.chances) if own}
    packed = _Packed(
        TREE_VERSION,
        players,
        _data(nodes.sets),
        _data(outcomes),
        PackedNumbers.of(payoffs),
        _data(nodes.owners),
        [*names],
        _data(menus),
        [*places],
        chances,
    )
    return msgspec.msgpack.encode(packed)


def unpack_tree(data: bytes | bytearray) -> Tree:
    packed = msgspec.msgpack.decode(data, type=_Packed)
    menus = _array(packed.menus)
    chances: list[tuple[mpq, ...]] = [()] * len(menus)
    for at, texts in packed.chances.items():
        check_cancelled()
        chances[at] = tuple(map(mpq, texts))
    sizes = np.array([*map(len, packed.actions)], np.int64)[menus]
    nodes = Nodes(_array(packed.sets), _array(packed.owners), sizes, chances)
    width = len(packed.players)
    payoffs = packed.payoffs.numbers((len(packed.payoffs.floats) // 8 // width, width))
    actions = [*map(packed.actions.__getitem__, menus.tolist())]
    parts = Parts(packed.players, nodes, _array(packed.outcomes), payoffs, packed.names, actions)
    return tree_of(parts, [], is_checked=True)


def _data(array: Ints) -> memoryview:
    return array.astype("<i4").data


def _array(data: memoryview) -> Ints:
    return np.frombuffer(data, "<i4").astype(np.int64)
