"""Game files, in and out."""

from solvers.formats.efg import to_efg
from solvers.formats.json_tree import tree_to_json
from solvers.formats.n_player import n_player_to_json, n_player_to_nfg
from solvers.formats.options import ReadOptions
from solvers.formats.packed_tree import pack_tree, unpack_tree
from solvers.formats.reading import log_in, read_files, read_game, read_sources
from solvers.formats.writing import to_json, to_nfg

__all__ = [
    "ReadOptions",
    "log_in",
    "n_player_to_json",
    "n_player_to_nfg",
    "pack_tree",
    "read_files",
    "read_game",
    "read_sources",
    "to_efg",
    "to_json",
    "to_nfg",
    "tree_to_json",
    "unpack_tree",
]
