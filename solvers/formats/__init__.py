"""Game files, in and out. A game's own `read` and `to_…` methods call what is named here.

`recognition` picks a file's reader, from one of the folders. The reader gives `Contents`,
`assembly` makes a game of them, and `reading` checks that every option was obeyed.
"""

from solvers.formats.options import ReadOptions
from solvers.formats.reading import game_from_log, read_files, read_game, read_sources
from solvers.formats.stored.games import pack, unpack
from solvers.formats.writing import WRITERS

__all__ = [
    "WRITERS",
    "ReadOptions",
    "game_from_log",
    "pack",
    "read_files",
    "read_game",
    "read_sources",
    "unpack",
]
