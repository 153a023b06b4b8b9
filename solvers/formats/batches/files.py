"""Many games in one file: a list in JSON, or stacked arrays in an .npz or an .npy."""

import contextlib
from functools import partial

import msgspec
import numpy as np
from msgspec import Raw

from solvers.core.any_game import AnyGame
from solvers.core.errors import InputTooLarge, InvalidInput
from solvers.core.limits import Limits
from solvers.core.literals import EXACT_INTEGERS
from solvers.formats.batches.arguments import read_batch
from solvers.formats.batches.batch import Batch, batch_of
from solvers.formats.decoding.archives import ZIP_MAGIC, open_archive
from solvers.formats.decoding.json_text import decode_list, opens_with
from solvers.formats.documents.json_game import json_contents
from solvers.formats.documents.numpy_files import arrays_in, read_array
from solvers.formats.options import ReadOptions
from solvers.formats.reading import read_with
from solvers.kernels.arrays import Floats

_LONGEST_PLAIN = 2**18  # bytes of JSON; a larger game is not stacked


class _Plain(msgspec.Struct, forbid_unknown_fields=True):
    A: list[list[float]]
    B: list[list[float]] | None = None


_decode_plain = msgspec.json.Decoder(_Plain).decode


def read_json_batch(games: Raw, limits: Limits, options: ReadOptions, most_games: int) -> Batch:
    if not opens_with(games, b"["):
        raise InvalidInput("games must be a list of games")
    items = decode_list(games)
    _check_count(len(items), most_games)
    may_be_plain = not options.given()
    return batch_of((partial(_game, item, may_be_plain, limits, options) for item in items), limits)


def _game(
    item: Raw, may_be_plain: bool, limits: Limits, options: ReadOptions
) -> AnyGame | tuple[Floats, Floats | None]:
    if may_be_plain and len(item) <= _LONGEST_PLAIN:
        with contextlib.suppress(ValueError):  # the general reader then says what is wrong
            plain = _decode_plain(item)
            both = np.array([plain.A] if plain.B is None else [plain.A, plain.B], np.float64)
            if both.ndim == 3 and np.abs(both).max() < EXACT_INTEGERS:
                return both[0], None if plain.B is None else both[1]
    return read_with(partial(json_contents, item, limits), limits, options)


def read_array_batch(
    data: bytes, limits: Limits, whole: Limits, options: ReadOptions, most_games: int
) -> Batch:
    """`limits` are for each game, and `whole` for the file."""
    if data.startswith(ZIP_MAGIC):
        arrays = arrays_in(open_archive(data, whole), whole)
    else:
        arrays = {"A": read_array(data, whole)}
    a, b = (arrays.pop(name, arrays.pop(f"arr_{at}", None)) for at, name in enumerate("AB"))
    if a is None or arrays or a.ndim != 3 or (b is not None and a.shape != b.shape):
        raise InvalidInput("a batch in NumPy's format is A, or A and B, each of shape (N, m, n)")
    _check_count(len(a), most_games)
    limits.check_shape(*a.shape[1:])
    keywords = options.given()
    if others := keywords.keys() - {"symmetric", "minimize", "missing"}:
        raise InvalidInput(f"{min(others)} does not apply to stacked arrays")
    return read_batch(a, b, keywords, limits)


def _check_count(count: int, most_games: int) -> None:
    if not count:
        raise InvalidInput("the batch has no games")
    if count > most_games:
        raise InputTooLarge(f"the batch has {count} games; the limit is {most_games}")
