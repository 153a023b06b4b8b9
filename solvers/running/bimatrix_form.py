"""The form of a two-player matrix game."""

from typing import Any

from gmpy2 import mpq

from solvers.formats.packed import pack_game, unpack_game
from solvers.formats.writing import to_description, to_json, to_nfg
from solvers.games.counts import thin_note
from solvers.games.game import Game, matrices_of
from solvers.games.literals import clear_denominators
from solvers.games.names import SIDES
from solvers.games.profile import Profile, label_profile
from solvers.proof.candidate import Candidate
from solvers.proof.float_measures import uniform_profile
from solvers.proof.judging import judge
from solvers.proof.verification import listed_as, verify_pair
from solvers.running.fallback import new_search
from solvers.running.form import Form
from solvers.running.registry import ALGORITHMS, Algorithm


def _describe(game: Game) -> dict[str, Any]:
    return {
        "form": game.form,
        "shape": game.shape,
        "row_labels": game.row_labels,
        "column_labels": game.column_labels,
        "assumed_zero_sum": game.assumed_zero_sum,
        "minimize": game.minimize,
    }


def _notes(game: Game, algorithm: Algorithm) -> list[str]:
    if game.counts is None or algorithm.weighs_counts:
        return game.notes
    return [*game.notes, *filter(None, [thin_note(game.counts)])]


def _verify(game: Game, strategies: Any) -> Profile:
    pair = listed_as("strategies", strategies, SIDES, "player", "/strategies")
    x, y = (
        listed_as(
            f"strategies[{at}]",
            mix,
            labels or [*map(str, range(count))],
            "action",
            f"/strategies/{at}",
            0,
        )
        for at, (mix, labels, count) in enumerate(
            zip(pair, (game.row_labels, game.column_labels), game.shape, strict=True)
        )
    )
    return verify_pair(game, x, y)


def _relisted(game: Game, profile: dict[str, Any]) -> Candidate:
    x, y = (clear_denominators([*map(mpq, profile["exact"][side])])[0] for side in "xy")
    return Candidate(x, y, profile["found_by"])


BIMATRIX = Form(
    noun="a two-player matrix game",
    algorithms=ALGORITHMS,
    new_search=new_search,
    judge=judge,
    stand_in=uniform_profile,
    verify=_verify,
    describe=_describe,
    pack=pack_game,
    unpack=unpack_game,
    stored_versions=(1, 2),
    writers={"json": to_json, "nfg": to_nfg, "as read": to_description},
    relisted=_relisted,
    notes=_notes,
    has_opening=True,
    payoffs=matrices_of,
    label=lambda game, profile: label_profile(profile, game.row_labels, game.column_labels),
)
