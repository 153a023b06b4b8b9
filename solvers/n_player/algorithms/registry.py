"""The algorithms for three or more players, by name."""

from functools import partial
from typing import Any

from solvers.bimatrix.algorithms.registry import ALGORITHMS as PAIR_ALGORITHMS
from solvers.core.errors import InvalidInput, quoted
from solvers.engine.algorithm import Algorithm
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.algorithms.correlated import NPlayerCorrelate
from solvers.n_player.algorithms.listing import LISTING_KERNELS, check_listing, start_listing
from solvers.n_player.algorithms.logit import NPlayerLogit
from solvers.n_player.algorithms.refinement import start_refining
from solvers.n_player.algorithms.warm_start import WarmStart
from solvers.n_player.certificate import Requirements
from solvers.n_player.game import NPlayerGame, tensors_of
from solvers.n_player.strategies import read_prior

KERNELS = PAIR_ALGORITHMS["auto"].kernels | {"players"}  # `pair.py` uses the matrix solver
NOUN = "a game of three or more players"


def _start_auto(game: NPlayerGame, options: Any, seed: int, precision: Precision) -> Search:
    if options.prior:
        return WarmStart(tensors_of(game), seed, read_prior(game, options.prior))
    return NPlayerAuto(tensors_of(game), seed, Requirements())


def _check_auto(game: NPlayerGame, options: Any) -> None:
    if options.prior:
        read_prior(game, options.prior)


def _start_symmetric(game: NPlayerGame, options: Any, seed: int, precision: Precision) -> Search:
    return NPlayerAuto(tensors_of(game), seed, Requirements(is_symmetric=True))


def _check_symmetric(game: NPlayerGame, options: Any) -> None:
    if (player := tensors_of(game).asymmetric_player()) is not None:
        raise InvalidInput(
            "symmetric needs all the players to be alike, but exchanging "
            f"{quoted(game.players[player])} with another changes the game"
        )


def _like(name: str, start: Any, check: Any, **changes: Any) -> Algorithm[NPlayerGame]:
    return PAIR_ALGORITHMS[name].for_form(start, check=check, **{"kernels": KERNELS} | changes)


ALGORITHMS = {
    "auto": _like("auto", _start_auto, _check_auto, complete=False),
    "symmetric": _like(
        "symmetric",
        _start_symmetric,
        _check_symmetric,
        complete=False,
        refine=partial(start_refining, is_symmetric=True),
    ),
    "logit": _like("logit", NPlayerLogit, lambda game, options: None, complete=False),
    "enumerate": _like(
        "enumerate", start_listing, check_listing, kernels=KERNELS | LISTING_KERNELS
    ),
    "correlated": _like("correlated", NPlayerCorrelate, lambda game, options: None),
}
