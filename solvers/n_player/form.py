"""The form of a game of three or more players."""

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.engine.form import Form, description
from solvers.n_player.algorithms.registry import ALGORITHMS, NOUN
from solvers.n_player.analysis import analysable
from solvers.n_player.game import NPlayerGame
from solvers.n_player.judging import judge, uniform_profile, verify


def _describe(game: NPlayerGame) -> dict[str, Any]:
    return description(game, minimize=game.minimize, players=game.players, labels=game.labels)


def _relisted(profile: Mapping[str, Any]) -> Candidate:
    flat = [mpq(text) for mix in profile["exact"]["strategies"] for text in mix]
    return Candidate(flat, profile["found_by"])


N_PLAYER = Form(
    noun=NOUN,
    algorithms=ALGORITHMS,
    judge=judge,
    default_profile=uniform_profile,
    verify=verify,
    describe=_describe,
    relisted=_relisted,
    analysable=analysable,
)
