"""The binary form in which the service stores a game. Every released version must stay readable."""

import msgspec
import numpy as np

from solvers.bimatrix.game import Game, matrices_of
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers
from solvers.interrupt import in_blocks

_VERSION, _VERSION_WITH_COSTS = 1, 2  # an earlier release must not take costs for payoffs
_ALREADY_CHECKED = Limits(max_cells=2**62, max_actions=2**62)


class PackedNumbers(msgspec.Struct):
    floats: memoryview  # little-endian doubles, row by row
    slots: memoryview | None
    literals: list[str]

    @classmethod
    def of(cls, numbers: Numbers) -> "PackedNumbers":
        slots = None if numbers.slots is None else np.ascontiguousarray(numbers.slots, "<i4").data
        return cls(np.ascontiguousarray(numbers.floats, "<f8").data, slots, [*numbers.literals])

    def numbers(self, shape: tuple[int, int]) -> Numbers:
        slots = None if self.slots is None else _copied(self.slots, "<i4", shape)
        return Numbers(_copied(self.floats, "<f8", shape), slots, self.literals)


class _Packed(msgspec.Struct, omit_defaults=True):
    version: int
    shape: tuple[int, int]
    matrices: list[PackedNumbers]  # A alone for a game given as zero-sum
    row_labels: list[str] | None
    column_labels: list[str] | None
    minimize: bool = False
    counts: memoryview | None = None  # little-endian int64; without them the game is the same


def pack_game(game: Game) -> bytes:
    matrices = [*map(PackedNumbers.of, matrices_of(game)[: 1 if game.assumed_zero_sum else 2])]
    version = _VERSION_WITH_COSTS if game.minimize else _VERSION
    packed = _Packed(
        version, game.shape, matrices, game.row_labels, game.column_labels, game.minimize
    )
    if game.counts is not None:
        packed.counts = np.ascontiguousarray(game.counts, "<i8").data
    return msgspec.msgpack.encode(packed)


def unpack_game(data: bytes | bytearray) -> Game:
    packed = msgspec.msgpack.decode(data, type=_Packed)
    if packed.version > _VERSION_WITH_COSTS:
        raise ValueError(f"the stored game has format {packed.version}, from a later release")
    matrices = [matrix.numbers(packed.shape) for matrix in packed.matrices]
    return Game(
        *matrices,
        row_labels=packed.row_labels,
        column_labels=packed.column_labels,
        minimize=packed.minimize,
        counts=packed.counts and _copied(packed.counts, "<i8", packed.shape),
        _limits=_ALREADY_CHECKED,
    )


def _copied(data: memoryview, kind: str, shape: tuple[int, int]) -> np.ndarray:
    """The copy is aligned."""
    stored, copy = np.frombuffer(data, kind).reshape(shape), np.empty(shape, kind)
    for rows in in_blocks(*shape):
        copy[rows] = stored[rows]
    return copy
