"""Games in Gambit's .nfg format, with every payoff exact."""

import msgspec
import numpy as np

from solvers.bimatrix.game import Game, utilities_of
from solvers.formats.documents.exact_rows import exact_rows
from solvers.formats.gambit.header import nfg_header
from solvers.n_player.game import NPlayerGame, tensors_of


def to_nfg(game: Game) -> bytes:
    """Gambit's players maximise, so costs are written negated."""
    lines = [nfg_header(("Row", "Column"), (game.row_labels, game.column_labels), game.shape)]
    columns = (exact_rows(numbers.rearranged(np.transpose)) for numbers in utilities_of(game))
    for a, b in zip(*columns, strict=True):
        lines.append(_line([payoff for pair in zip(a, b, strict=True) for payoff in pair]))
    return b"\n".join(lines) + b"\n"


def n_player_to_nfg(game: NPlayerGame) -> bytes:
    """Gambit's players maximise, so costs are written negated."""
    lines = [nfg_header(game.players, game.labels, game.shape)]
    width = len(game.shape) * game.shape[0]
    rows = exact_rows(tensors_of(game).numbers.rearranged(lambda array: array.T.reshape(-1, width)))
    return b"\n".join([*lines, *map(_line, rows)]) + b"\n"


def _line(payoffs: list[int | float | str]) -> bytes:
    return msgspec.json.encode(payoffs).translate(bytes.maketrans(b",", b" "), b'[]"+')
