"""The forms of game by name, and what is asked of a game whatever its form."""

from typing import Any

import msgspec

from solvers.games.any_game import AnyGame
from solvers.games.errors import InvalidInput
from solvers.running.bimatrix_form import BIMATRIX
from solvers.running.n_player_form import N_PLAYER
from solvers.running.registry import Algorithm
from solvers.running.tree_form import TREE

FORMS = {"bimatrix": BIMATRIX, "tree": TREE, "n-player": N_PLAYER}
# A name has the same options in every form that has it.
NAMED: dict[str, Algorithm] = {}
for _form in FORMS.values():
    NAMED |= {name: one for name, one in _form.algorithms.items() if name not in NAMED}
_NOT_A_BIMATRIX: dict[str, Any] = {
    "row_labels": None,
    "column_labels": None,
    "assumed_zero_sum": False,
    "minimize": False,
}


class _Stored(msgspec.Struct):
    version: int


def algorithm_for(game: AnyGame, name: str) -> Algorithm:
    form = FORMS[game.form]
    if name not in form.algorithms:
        raise InvalidInput(
            f"{name} does not apply to {form.noun}; choose from {', '.join(form.algorithms)}",
            code="unsuitable_algorithm",
            pointer="/algorithm",
        )
    return form.algorithms[name]


def stand_in(game: AnyGame, algorithm: str) -> Any:
    """`best`, for a run that stopped before its search had one."""
    return FORMS[game.form].stand_in(game) if NAMED[algorithm].finds_nash else None


def describe(game: AnyGame, algorithm: str) -> dict[str, Any]:
    """What a result says, whatever its search finds."""
    form = FORMS[game.form]
    about = _NOT_A_BIMATRIX | form.describe(game)
    about["notes"] = form.notes(game, NAMED[algorithm])
    return about


def write(game: AnyGame, format: str) -> bytes:
    form = FORMS[game.form]
    if format not in form.writers:
        formats = " or ".join(name for name in form.writers if name != "as read")
        raise InvalidInput(f"{form.noun} is written as {formats}, not {format}", code="bad_value")
    return form.writers[format](game)


def pack(game: AnyGame) -> bytes:
    return FORMS[game.form].pack(game)


def unpack(data: bytes | bytearray) -> AnyGame:
    version = msgspec.msgpack.decode(data, type=_Stored).version
    for form in FORMS.values():
        if version in form.stored_versions:
            return form.unpack(data)
    raise ValueError(f"the stored game has format {version}, from a later release")
