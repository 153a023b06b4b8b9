"""Game files, in and out. A game's own `read` and `to_…` methods call what is named here."""

from solvers.formats.options import ReadOptions
from solvers.formats.reading import log_in, read_files, read_game, read_sources
from solvers.formats.stored.games import pack, unpack
from solvers.formats.writing import WRITERS

__all__ = [
    "WRITERS",
    "ReadOptions",
    "log_in",
    "pack",
    "read_files",
    "read_game",
    "read_sources",
    "unpack",
]
