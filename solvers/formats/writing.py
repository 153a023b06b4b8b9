"""The formats that each form of game is written in."""

from collections.abc import Callable
from typing import Any

from solvers.formats.documents.json_bimatrix import bimatrix_as_read, to_json
from solvers.formats.documents.json_n_player import n_player_as_read, n_player_to_json
from solvers.formats.documents.json_tree import tree_as_read, tree_to_json
from solvers.formats.gambit.efg import to_efg
from solvers.formats.gambit.nfg_writing import n_player_to_nfg, to_nfg

AS_READ = "as read"  # JSON, with all that is known of how the game was read
WRITERS: dict[str, dict[str, Callable[[Any], bytes]]] = {
    "bimatrix": {"json": to_json, "nfg": to_nfg, AS_READ: bimatrix_as_read},
    "tree": {"json": tree_to_json, "efg": to_efg, AS_READ: tree_as_read},
    "n-player": {"json": n_player_to_json, "nfg": n_player_to_nfg, AS_READ: n_player_as_read},
}
