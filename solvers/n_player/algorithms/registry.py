"""The algorithms for three or more players, by name."""

from functools import partial
from typing import Any

from solvers.bimatrix.algorithms.registry import ALGORITHMS as PAIR_ALGORITHMS
from solvers.core.errors import InvalidInput, quoted
from solvers.engine.algorithm import Algorithm, refuse_options
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.algorithms.correlated import NPlayerCorrelate
from solvers.n_player.algorithms.listing import check_listing, start_listing
from solvers.n_player.algorithms.logit import NPlayerLogit
from solvers.n_player.certificate import Requirements
from solvers.n_player.game import NPlayerGame, tensors_of

KERNELS = PAIR_ALGORITHMS["auto"].kernels | {"players"}  # `pair.py` uses the matrix solver
NOUN = "a game of three or more players"


def _start(
    is_symmetric: bool, game: NPlayerGame, options: Options, seed: int, precision: Precision
) -> Search:
    return NPlayerAuto(tensors_of(game), seed, Requirements(is_symmetric=is_symmetric))


def _check_symmetric(game: NPlayerGame, options: Any) -> None:
    if (player := tensors_of(game).asymmetric_player()) is not None:
        raise InvalidInput(
            "symmetric needs all the players to be alike, but exchanging "
            f"{quoted(game.players[player])} with another changes the game"
        )


def _like(name: str, start: Any, check: Any, **changes: Any) -> Algorithm[NPlayerGame]:
    return PAIR_ALGORITHMS[name].for_form(start, check=check, kernels=KERNELS, **changes)


def _no_options(game: NPlayerGame, options: Any) -> None:
    refuse_options(options, NOUN, ("refine",) if options.refine == "never" else ())


ALGORITHMS = {
    "auto": _like("auto", partial(_start, False), _no_options, complete=False),
    "symmetric": _like("symmetric", partial(_start, True), _check_symmetric, complete=False),
    "logit": _like("logit", NPlayerLogit, lambda game, options: None, complete=False),
    "enumerate": _like("enumerate", start_listing, check_listing),
    "correlated": _like("correlated", NPlayerCorrelate, lambda game, options: None),
}
