"""Games in Gambit's .nfg format, with every payoff exact."""

import msgspec
import numpy as np

from solvers.bimatrix.game import Game, utilities_of
from solvers.formats.gambit.header import nfg_header
from solvers.formats.rows import rows_of
from solvers.n_player.game import NPlayerGame, tensors_of


def to_nfg(game: Game) -> bytes:
    """Gambit's players maximise, so costs are written negated."""
    lines = [nfg_header(("Row", "Column"), (game.row_labels, game.column_labels), game.shape)]
    columns = (rows_of(numbers.rearranged(np.transpose)) for numbers in utilities_of(game))
    for a, b in zip(*columns, strict=True):
        pairs = msgspec.json.encode([payoff for pair in zip(a, b, strict=True) for payoff in pair])
        lines.append(pairs.translate(bytes.maketrans(b",", b" "), b'[]"+'))
    return b"\n".join(lines) + b"\n"


def n_player_to_nfg(game: NPlayerGame) -> bytes:
    """Gambit's players maximise, so costs are written negated."""
    lines = [nfg_header(game.players, game.labels, game.shape)]
    width = len(game.shape) * game.shape[0]
    rows = rows_of(tensors_of(game).numbers.rearranged(lambda array: array.T.reshape(-1, width)))
    lines += (
        msgspec.json.encode(row).translate(bytes.maketrans(b",", b" "), b'[]"+') for row in rows
    )
    return b"\n".join(lines) + b"\n"
