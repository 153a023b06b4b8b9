"""`verify`, for any form of game."""

from typing import Any

from solvers.bimatrix.game import Game
from solvers.bimatrix.judging import verify_pair
from solvers.core.any_game import AnyGame, check_is_game
from solvers.core.errors import InvalidInput
from solvers.core.profile import Profile
from solvers.running.forms import FORMS


def verify(
    game: AnyGame,
    x: Any = None,
    y: Any = None,
    *,
    strategies: Any = None,
    trembles: Any = None,
    payoffs: Any = None,
) -> Profile:
    """Measure a profile in rational arithmetic. It is `certified` if it is exactly an equilibrium.

    Probabilities that miss 1 by rounding are rescaled, and such a profile is never `certified`; its
    `notes` say so.

    Args:
        game: A `Game`, a `Tree` or an `NPlayerGame`.
        x, y: The row player's and the column player's probabilities in a `Game`, as numbers or as
            text such as "1/3".
        strategies: In place of `x` and `y`, for any game: each player's probabilities; in a tree,
            those of each information set. A mapping by name will do for any of those lists.
        trembles: In a tree, evidence that the profile is `sequential`, as in `exact.trembles`.
            Without it, `notes` names each set where a played action is worse at every node.
        payoffs: Ignored, so that a job's `exact` can be passed whole.

    >>> verify(Game([[1, -1], [-1, 1]]), ["1/2", "1/2"], [0.5, 0.5]).certified
    True
    """
    check_is_game(game, "verify")
    has_pair = x is not None or y is not None
    form = FORMS[game.form]
    if trembles is not None and not form.verify_with_trembles:
        message = f"trembles does not apply to {form.noun}"
        raise InvalidInput(message, code="bad_value", pointer="/trembles")
    if strategies is not None and not has_pair:
        if form.verify_with_trembles:
            return form.verify_with_trembles(game, strategies, trembles)
        return form.verify(game, strategies)
    if strategies is not None or not isinstance(game, Game):
        raise InvalidInput(
            "give strategies, with an entry for each player; x and y may take its place, but "
            "only in a matrix game",
            code="missing_field" if strategies is None else "bad_strategy",
            pointer="/strategies",
        )
    if x is None or y is None:
        name = "x" if x is None else "y"
        raise InvalidInput(
            f"{name} is missing; give x and y, or strategies",
            code="missing_field",
            pointer=f"/{name}",
        )
    return verify_pair(game, x, y)
