"""Games of three or more players."""

import msgspec

from solvers.core.limits import Limits
from solvers.core.names import Labels
from solvers.formats.stored.bimatrix import PackedNumbers
from solvers.n_player.game import NPlayerGame, numbers_of

N_PLAYER_VERSION = 4
_ALREADY_CHECKED = Limits(max_cells=2**62)


class _Packed(msgspec.Struct):
    """Every released version must stay readable."""

    version: int
    shape: tuple[int, ...]
    payoffs: PackedNumbers  # player by player, with the last player's action changing fastest
    players: list[str]
    labels: list[Labels]
    minimize: bool


def pack_n_player(game: NPlayerGame) -> bytes:
    payoffs = PackedNumbers.of(numbers_of(game))
    return msgspec.msgpack.encode(
        _Packed(N_PLAYER_VERSION, game.shape, payoffs, game.players, game.labels, game.minimize)
    )


def unpack_n_player(data: bytes | bytearray) -> NPlayerGame:
    packed = msgspec.msgpack.decode(data, type=_Packed)
    shape = packed.shape
    rows = packed.payoffs.numbers((len(packed.payoffs.floats) // 8 // shape[-1], shape[-1]))
    payoffs = rows.rearranged(lambda array: array.reshape(len(shape), *shape))
    return NPlayerGame(
        payoffs, packed.players, packed.labels, packed.minimize, _limits=_ALREADY_CHECKED
    )
