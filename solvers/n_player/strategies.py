"""Reading a caller's mix for each of three or more players."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from solvers.bimatrix.prior import Prior, PriorStrategies, padded_floats
from solvers.core.errors import pointer_to
from solvers.core.strategies import listed_as
from solvers.engine.algorithm import bad_option
from solvers.kernels.arrays import Floats
from solvers.n_player.game import NPlayerGame


def mixes_in(
    game: NPlayerGame, strategies: Any, place: Sequence[str], may_be_short: bool = False
) -> Iterator[tuple[str, Any, str]]:
    """Each player's mix as a list, between the name and the pointer for its errors."""
    whole, at = ".".join(place), pointer_to(*place)
    mixes = listed_as(whole, strategies, game.players, "player", at)
    for player, (mix, labels, count) in enumerate(zip(mixes, game.labels, game.shape, strict=True)):
        name, pointer = f"{whole}[{player}]", f"{at}/{player}"
        if isinstance(mix, Mapping) and not labels:  # as `by_label` has them
            mix = {str(action): share for action, share in mix.items()}
        if isinstance(mix, Mapping) or not may_be_short:
            mix = listed_as(name, mix, labels or [*map(str, range(count))], "action", pointer, 0.0)
        yield name, mix, pointer


def read_prior(game: NPlayerGame, prior: Prior | PriorStrategies) -> Floats:
    """Flat. Actions past the end of a list have probability 0."""
    if isinstance(prior, Prior):
        raise bad_option(
            "prior",
            f"has x and y, which are for a two-player matrix game; give a mix for each of the "
            f"{len(game.players)} players",
        )
    mixes = zip(mixes_in(game, prior.strategies, prior.place, True), game.shape, strict=True)
    read = [padded_floats(name, mix, count, "action", at) for (name, mix, at), count in mixes]
    return np.concatenate([mix / mix.sum() for mix in read])
