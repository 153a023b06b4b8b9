"""Game files, in and out."""

from solvers.formats.options import ReadOptions
from solvers.formats.reading import log_in, read_files, read_game, read_sources
from solvers.formats.writing import to_json, to_nfg

__all__ = ["ReadOptions", "log_in", "read_files", "read_game", "read_sources", "to_json", "to_nfg"]
