"""The forms of game by name, and what is asked of a game whatever its form."""

from typing import Any

from solvers.bimatrix.form import BIMATRIX
from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput
from solvers.core.profile import Profile
from solvers.engine.algorithm import Algorithm
from solvers.engine.form import Form
from solvers.formats.writing import AS_READ, WRITERS
from solvers.n_player.form import N_PLAYER
from solvers.trees.form import TREE

FORMS: dict[str, Form[Any]] = {"bimatrix": BIMATRIX, "tree": TREE, "n-player": N_PLAYER}
# A name has the same options in every form that has it.
NAMED: dict[str, Algorithm[Any]] = {}
for _form in FORMS.values():
    NAMED |= {name: one for name, one in _form.algorithms.items() if name not in NAMED}


def algorithm_for(game: AnyGame, name: str) -> Algorithm[Any]:
    form = FORMS[game.form]
    if name not in form.algorithms:
        raise InvalidInput(
            f"{name} does not apply to {form.noun}; choose from {', '.join(form.algorithms)}",
            code="unsuitable_algorithm",
            pointer="/algorithm",
        )
    return form.algorithms[name]


def default_profile(game: AnyGame, algorithm: str) -> Profile | None:
    """`best`, for a run that stopped before its search had one."""
    return FORMS[game.form].default_profile(game) if NAMED[algorithm].finds_nash else None


def describe(game: AnyGame, algorithm: str, best: Profile | None = None) -> dict[str, Any]:
    """What a result says of its game, and what it repeats of `best`."""
    form = FORMS[game.form]
    about = form.describe(game)
    about |= form.claims_of(best)
    about["notes"] = form.notes(game, algorithm)
    return about


def write(game: AnyGame, format: str) -> bytes:
    writers = WRITERS[game.form]
    if format not in writers:
        noun, names = FORMS[game.form].noun, [name for name in writers if name != AS_READ]
        message = f"{noun} is written as {' or '.join(names)}, not {format}"
        raise InvalidInput(message, code="bad_value")
    return writers[format](game)
