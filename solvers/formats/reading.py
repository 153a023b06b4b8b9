"""Choosing a file's reader. The format is told from the content, never from a name or a type."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from solvers.formats.archives import ZIP_MAGIC, open_archive
from solvers.formats.assembly import Matrix, assemble
from solvers.formats.decoding import decode_text, unpack
from solvers.formats.json_game import read_json
from solvers.formats.listings import read_gametracer, read_gamut, read_lrs, without_comments
from solvers.formats.nfg import read_nfg
from solvers.formats.numpy_files import NPY_MAGIC, read_npy, read_npz
from solvers.formats.options import NO_OPTIONS, ReadOptions
from solvers.formats.tables.delimited import read_delimited
from solvers.formats.tables.workbook import read_workbook
from solvers.games.errors import InvalidInput, quoted
from solvers.games.game import Game, matrices_of
from solvers.games.limits import DEFAULT_LIMITS, Limits
from solvers.games.validation import validated

_OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
_TEXT_READERS: dict[str, Callable[[str, Limits, ReadOptions], Game]] = {
    "json": lambda text, limits, _: read_json(text, limits),
    "nfg": lambda text, limits, _: read_nfg(text, limits),
    "gamut": lambda text, limits, _: read_gamut(text, limits),
    "gametracer": lambda text, limits, _: read_gametracer(text, limits),
    "lrs": lambda text, limits, _: read_lrs(text, limits),
    "table": read_delimited,
}
_SIGNATURE_LENGTH = 1000
_SIGNATURES = {
    "gamut": r"\[[\d\s]+\]\s*:",
    "json": r'\{|\[\s*[][\d"-]',
    "nfg": r"(?i:NFG)\s",
    "gametracer": r"[2-9]\s*\n\s*\d+([ \t]+\d+)+\s*\n",
    # Two integers are a table's first row if a tab parts them or a title is above, unless a gap
    # and the rest of the file say otherwise.
    "lrs": r"\d+ +\d+[ \t]*\n|\d+\t\d+[ \t]*\n\s*\n.*\t.*\t|([^\W\d].*+\s++)++\d+ +\d+ *\n *\n",
}


def read_game(
    data: bytes, limits: Limits = DEFAULT_LIMITS, options: ReadOptions = NO_OPTIONS
) -> Game:
    data = unpack(data, limits)
    if data.startswith(NPY_MAGIC):
        return read_npy(data, limits, options)
    if data.startswith(ZIP_MAGIC):
        archive = open_archive(data, limits)
        if "[Content_Types].xml" in archive.namelist():
            return read_workbook(data, limits, options)
        return read_npz(archive, limits, options)
    if data.startswith(_OLD_EXCEL_MAGIC):
        raise InvalidInput("this is an .xls or an encrypted workbook; save it as a plain .xlsx")
    text, notes = decode_text(data, options.encoding)
    game = _TEXT_READERS[options.format or _text_format(text)](text, limits, options)
    game.notes += notes
    return game


def read_files(files: Sequence[tuple[str, bytes]], limits: Limits, options: ReadOptions) -> Game:
    """A game in one file, or one matrix in each of two. Each file is a name and its bytes."""
    if len(files) == 1:
        return read_game(files[0][1], limits, options)
    if len(files) != 2:
        raise InvalidInput(f"there are {len(files)} files; a game is one file, or A and B in two")
    matrices, notes = [], []
    for name, data in files:
        try:
            half = read_game(data, limits, options)
        except InvalidInput as error:
            raise type(error)(f"{quoted(name)}: {error}") from None
        if not half.assumed_zero_sum:
            raise InvalidInput(f"{quoted(name)} has both players' payoffs; give it alone")
        stem = name.split(".")[0]
        matrices.append(Matrix(matrices_of(half)[0], stem, half.row_labels, half.column_labels))
        notes += half.notes
    game = assemble(matrices, limits)
    game.notes += dict.fromkeys(notes)
    return game


def read_paths(paths: Sequence[Path], options: Mapping[str, Any]) -> Game:
    files = [(path.name, path.read_bytes()) for path in paths]
    return read_files(files, DEFAULT_LIMITS, validated(ReadOptions, options))


def _text_format(text: str) -> str:
    start = without_comments(text[: 2**16]).lstrip()[:_SIGNATURE_LENGTH]
    if not start and not text.strip():
        raise InvalidInput("the game is empty")
    return next((name for name, form in _SIGNATURES.items() if re.match(form, start)), "table")
