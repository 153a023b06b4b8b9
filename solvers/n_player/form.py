"""The form of a game of three or more players."""

from typing import Any

from solvers.engine.form import Form, description
from solvers.engine.refinement import Refinement
from solvers.n_player.algorithms.refinement import start_refining
from solvers.n_player.algorithms.registry import ALGORITHMS, NOUN
from solvers.n_player.analysis import analysable
from solvers.n_player.enumeration.relisting import relisted
from solvers.n_player.game import NPlayerGame
from solvers.n_player.judging import judge, uniform_profile, verify
from solvers.n_player.trembles import Marker


def _describe(game: NPlayerGame) -> dict[str, Any]:
    return description(game, minimize=game.minimize, players=game.players, labels=game.labels)


N_PLAYER = Form(
    noun=NOUN,
    algorithms=ALGORITHMS,
    judge=judge,
    default_profile=uniform_profile,
    verify=verify,
    describe=_describe,
    relisted=relisted,
    analysable=analysable,
    claims=("undominated",),
    refinement=Refinement(start_refining, Marker),
)
