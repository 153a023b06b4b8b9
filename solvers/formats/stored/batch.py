"""The binary form in which the service stores a chunk of a batch. Every released version must stay
readable."""

import msgspec
import numpy as np

from solvers.core.errors import InvalidInput
from solvers.formats.batches.batch import Batch, Stack
from solvers.formats.stored.games import pack, unpack
from solvers.kernels.arrays import Floats

_VERSION = 1


class _Stack(msgspec.Struct):
    positions: list[int]
    shape: tuple[int, int]
    a: memoryview  # little-endian doubles, game by game and row by row
    b: memoryview | None
    minimize: bool


class _Chunk(msgspec.Struct):
    version: int
    stacks: list[_Stack]
    games: dict[int, bytes]
    errors: dict[int, str]
    codes: dict[int, str] = {}  # of the errors; older chunks have none


def pack_chunk(chunk: Batch) -> bytes:
    stacks = [
        _Stack(
            s.positions.tolist(),
            s.a.shape[1:],
            _data(s.a),
            None if s.b is None else _data(s.b),
            s.minimize,
        )
        for s in chunk.stacks
    ]
    games = {position: pack(game) for position, game in chunk.games.items()}
    errors = {
        at: str(error).encode(errors="replace").decode() for at, error in chunk.errors.items()
    }
    codes = {at: error.code for at, error in chunk.errors.items()}
    return msgspec.msgpack.encode(_Chunk(_VERSION, stacks, games, errors, codes))


def unpack_chunk(data: bytes | bytearray) -> Batch:
    chunk = msgspec.msgpack.decode(data, type=_Chunk)
    if chunk.version != _VERSION:
        raise ValueError(f"the stored batch has format {chunk.version}, from a later release")
    stacks = [
        Stack(
            np.array(s.positions),
            _floats(s.a, s.shape),
            None if s.b is None else _floats(s.b, s.shape),
            s.minimize,
        )
        for s in chunk.stacks
    ]
    errors = {at: InvalidInput(why, code=chunk.codes.get(at)) for at, why in chunk.errors.items()}
    return Batch(stacks, {at: unpack(game) for at, game in chunk.games.items()}, errors)


def _data(stack: Floats) -> memoryview:
    return np.ascontiguousarray(stack, "<f8").data


def _floats(data: memoryview, shape: tuple[int, int]) -> Floats:
    return np.frombuffer(data, "<f8").reshape(-1, *shape).copy()  # the copy aligns it
