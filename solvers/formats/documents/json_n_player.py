"""Games of three or more players in JSON: {"payoffs": arrays, "players": …, "labels": …}."""

from typing import Any

import msgspec
from msgspec import Raw

from solvers.core.limits import Limits
from solvers.formats.contents import Contents, Matrix, n_player_contents
from solvers.formats.decoding.json_text import check_fields, value_of
from solvers.formats.documents.exact_rows import exact_rows
from solvers.formats.options import ReadOptions
from solvers.n_player.game import NPlayerGame, numbers_of


def read_json_n_player(fields: dict[str, Raw], limits: Limits, options: ReadOptions) -> Contents:
    check_fields(fields, ("payoffs", "players", "labels", "minimize"), ())
    given = {name: value_of(raw, name) for name, raw in fields.items()}
    payoffs, labels = given.pop("payoffs"), given.get("labels") or [None, None]
    if not all(isinstance(one, list) and len(one) == 2 for one in (payoffs, labels)):
        return n_player_contents(payoffs, "a game of many players", limits, options, **given)
    stated = {"minimize": given["minimize"]} if given.get("minimize") is not None else {}
    return Contents([Matrix(payoffs[0], *labels), Matrix(payoffs[1])], "JSON", stated=stated)


def n_player_document(game: NPlayerGame) -> dict[str, Any]:
    rows = exact_rows(numbers_of(game).rearranged(lambda array: array.reshape(-1, game.shape[-1])))
    nested: list[Any] = [Raw(msgspec.json.encode(row)) for row in rows]
    for count in game.shape[-2::-1]:
        nested = [nested[at : at + count] for at in range(0, len(nested), count)]
    optional = {"labels": any(game.labels) and game.labels, "minimize": game.minimize}
    return {"payoffs": nested, "players": game.players} | {k: v for k, v in optional.items() if v}


def n_player_to_json(game: NPlayerGame) -> bytes:
    return msgspec.json.encode(n_player_document(game)) + b"\n"


def n_player_as_read(game: NPlayerGame) -> bytes:
    names = ("form", "shape", "minimize", "labels", "notes")
    return msgspec.json.encode(
        n_player_document(game) | {name: getattr(game, name) for name in names}
    )
