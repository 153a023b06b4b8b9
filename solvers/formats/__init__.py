"""Game files. The format is told from the content, never from a name or a content type."""

from solvers.errors import InvalidInput, quoted
from solvers.formats.decoding import decode_text, unpack
from solvers.formats.json_game import read_json
from solvers.formats.nfg import read_nfg
from solvers.game import Game
from solvers.limits import DEFAULT_LIMITS, Limits


def read_game(data: bytes, limits: Limits = DEFAULT_LIMITS) -> Game:
    return read_text(decode_text(unpack(data, limits)), limits)


def read_text(text: str, limits: Limits) -> Game:
    start = text[:4096].lstrip()
    if start.startswith(("{", "[")):
        return read_json(text, limits)
    if start.startswith("NFG"):
        return read_nfg(text, limits)
    if not start:
        raise InvalidInput("the game is empty")
    raise InvalidInput(f"the game starts with {quoted(start)}, which is neither JSON nor .nfg")
