"""Games of many players: from a reader's arrays, and as JSON, as .nfg, and as they are stored."""

from collections.abc import Sequence
from typing import Any

import msgspec
import numpy as np
from msgspec import Raw

from solvers.formats.contents import Contents, Matrix
from solvers.formats.gambit_text import nfg_header
from solvers.formats.json_document import check_fields, value_of
from solvers.formats.options import ReadOptions
from solvers.formats.packed import PackedNumbers
from solvers.formats.writing import rows_of
from solvers.games.errors import InvalidInput
from solvers.games.limits import Limits
from solvers.games.n_player.game import NPlayerGame, numbers_of, sides_of
from solvers.games.names import Labels
from solvers.games.number_array import Numbers

N_PLAYER_VERSION = 4
_ALREADY_CHECKED = Limits(max_cells=2**62)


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


def read_json_n_player(fields: dict[str, Raw], limits: Limits, options: ReadOptions) -> Contents:
    check_fields(fields, ("payoffs", "players", "labels", "minimize"), ())
    given = {name: value_of(raw, name) for name, raw in fields.items()}
    payoffs, labels = given.pop("payoffs"), given.get("labels") or [None, None]
    if not (
        isinstance(payoffs, list)
        and len(payoffs) == 2
        and isinstance(labels, list)
        and len(labels) == 2
    ):
        return many_contents(payoffs, "a game of many players", limits, options, **given)
    stated = {"minimize": given["minimize"]} if given.get("minimize") is not None else {}
    return Contents([Matrix(payoffs[0], *labels), Matrix(payoffs[1])], "JSON", stated=stated)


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


def n_player_document(game: NPlayerGame) -> dict[str, Any]:
    rows = rows_of(numbers_of(game).rearranged(lambda array: array.reshape(-1, game.shape[-1])))
    nested: list[Any] = [Raw(msgspec.json.encode(row)) for row in rows]
    for count in game.shape[-2::-1]:
        nested = [nested[at : at + count] for at in range(0, len(nested), count)]
    optional = {"labels": any(game.labels) and game.labels, "minimize": game.minimize}
    return {"payoffs": nested, "players": game.players} | {k: v for k, v in optional.items() if v}


def n_player_to_json(game: NPlayerGame) -> bytes:
    return msgspec.json.encode(n_player_document(game)) + b"\n"


def n_player_to_nfg(game: NPlayerGame) -> bytes:
    """Gambit's players maximise, so costs are written negated."""
    lines = [nfg_header(game.players, game.labels, game.shape)]
    width = len(game.shape) * game.shape[0]
    rows = rows_of(sides_of(game).numbers.rearranged(lambda array: array.T.reshape(-1, width)))
    lines += (
        msgspec.json.encode(row).translate(bytes.maketrans(b",", b" "), b'[]"+') for row in rows
    )
    return b"\n".join(lines) + b"\n"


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
