"""The form of a two-player matrix game."""

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from solvers.bimatrix.algorithms.fallback import new_search
from solvers.bimatrix.algorithms.refinement import start_refining
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from solvers.bimatrix.analysis import analysable
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.counts import thin_note
from solvers.bimatrix.fast_path import FAST_PATH, has_fast_path, solve_quickly
from solvers.bimatrix.game import Game
from solvers.bimatrix.judging import judge, verify
from solvers.bimatrix.proof.float_measures import uniform_profile
from solvers.bimatrix.proof.interval import is_likely_enclosed
from solvers.bimatrix.trembles import Marker
from solvers.core.candidate import Candidate
from solvers.core.literals import clear_denominators
from solvers.engine.form import Form, Shortcut, description
from solvers.engine.refinement import Refinement


def _describe(game: Game) -> dict[str, Any]:
    return description(
        game,
        row_labels=game.row_labels,
        column_labels=game.column_labels,
        assumed_zero_sum=game.assumed_zero_sum,
        minimize=game.minimize,
    )


def _notes(game: Game, algorithm: str) -> list[str]:
    if game.counts is None or (algorithm in ALGORITHMS and ALGORITHMS[algorithm].weighs_counts):
        return game.notes
    return [*game.notes, *filter(None, [thin_note(game.counts)])]


def _relisted(profile: Mapping[str, Any]) -> PairCandidate:
    x, y = (clear_denominators([*map(mpq, profile["exact"][side])])[0] for side in "xy")
    return Candidate((x, y), profile["found_by"])


BIMATRIX = Form(
    noun="a two-player matrix game",
    algorithms=ALGORITHMS,
    judge=judge,
    default_profile=uniform_profile,
    verify=verify,
    describe=_describe,
    relisted=_relisted,
    analysable=analysable,
    claims=("undominated",),
    refinement=Refinement(start_refining, Marker),
    notes=_notes,
    shortcut=Shortcut(has_fast_path, solve_quickly, FAST_PATH),
    wrapped_search=new_search,
    suits_interval=is_likely_enclosed,
)
