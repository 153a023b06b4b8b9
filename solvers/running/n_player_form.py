"""The form of a game of many players, and its algorithms."""

from dataclasses import replace
from functools import partial
from typing import Any

import msgspec
from gmpy2 import mpq

from solvers.algorithms.n_player.auto import ManyPlayers
from solvers.algorithms.n_player.correlated import ManyCorrelate
from solvers.algorithms.n_player.listing import PureListing
from solvers.algorithms.n_player.logit import ManyLogit
from solvers.formats.n_player import (
    N_PLAYER_VERSION,
    n_player_document,
    n_player_to_json,
    n_player_to_nfg,
    pack_n_player,
    unpack_n_player,
)
from solvers.games.errors import InvalidInput, quoted
from solvers.games.n_player.game import NPlayerGame, numbers_of, sides_of
from solvers.proof.general import Offer
from solvers.proof.n_player.certificate import Wanted
from solvers.proof.n_player.judging import judge_n_player, uniform_mixes, verify_mixes
from solvers.running.form import Form, plain_search, refusing_options
from solvers.running.registry import ALGORITHMS, Algorithm
from solvers.searching.search import Search

KERNELS = ALGORITHMS["auto"].kernels | {"players"}  # two who mix alone are a matrix game
_NOUN = "a game of three or more players"


def _start(is_mirrored: bool, game: NPlayerGame, options: Any, seed: int, precision: Any) -> Search:
    return ManyPlayers(sides_of(game), seed, Wanted(is_mirrored=is_mirrored))


def _check_symmetric(game: NPlayerGame, options: Any) -> None:
    if (player := sides_of(game).unlike_player()) is not None:
        raise InvalidInput(
            "symmetric needs all the players to be alike, but exchanging "
            f"{quoted(game.players[player])} with another changes the game"
        )


def _check_pure_only(game: NPlayerGame, options: Any) -> None:
    if not options.pure_only:
        raise InvalidInput(
            f"of {_NOUN}, enumerate lists only the pure equilibria; set options.pure_only"
        )


def _like(name: str, start: Any, check: Any, **changes: Any) -> Algorithm:
    return replace(ALGORITHMS[name], start=start, check=check, kernels=KERNELS, **changes)


def _no_options(game: NPlayerGame, options: Any) -> None:
    refusing_options(options, _NOUN)


_ALGORITHMS = {
    "auto": _like("auto", partial(_start, False), _no_options, complete=False),
    "symmetric": _like("symmetric", partial(_start, True), _check_symmetric, complete=False),
    "logit": _like("logit", ManyLogit, lambda game, options: None, complete=False),
    "enumerate": _like("enumerate", PureListing, _check_pure_only),
    "correlated": _like("correlated", ManyCorrelate, lambda game, options: None),
}


def _describe(game: NPlayerGame) -> dict[str, Any]:
    about = {"form": game.form, "shape": game.shape, "minimize": game.minimize}
    return about | {"players": game.players, "labels": game.labels}


def _as_read(game: NPlayerGame) -> bytes:
    return msgspec.json.encode(n_player_document(game) | _describe(game) | {"notes": game.notes})


def _relisted(game: NPlayerGame, profile: dict[str, Any]) -> Offer:
    return Offer(
        [mpq(text) for mix in profile["exact"]["strategies"] for text in mix], profile["found_by"]
    )


N_PLAYER = Form(
    noun=_NOUN,
    algorithms=_ALGORITHMS,
    new_search=partial(plain_search, _ALGORITHMS),
    judge=judge_n_player,
    stand_in=uniform_mixes,
    verify=verify_mixes,
    describe=_describe,
    pack=pack_n_player,
    unpack=unpack_n_player,
    stored_versions=(N_PLAYER_VERSION,),
    writers={"json": n_player_to_json, "nfg": n_player_to_nfg, "as read": _as_read},
    relisted=_relisted,
    payoffs=lambda game: [numbers_of(game)],
)
