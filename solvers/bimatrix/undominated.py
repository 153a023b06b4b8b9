"""What `undominated` means: no player's strategy is weakly dominated, by any mix.

That is so exactly if each strategy is a best reply to some fully mixed one, and with two players it
is trembling-hand perfection (van Damme, 1991). The evidence is how the opponent trembles. Add a
little enough of that to the opponent's strategy, and only the best replies to the strategy itself
can still be best. So the tremble need only keep the played actions ahead of those.
"""

from typing import NamedTuple

from gmpy2 import mpq

from solvers.bimatrix.checker import played, plays_only_best
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.exact_measures import best_replies, weighted_payoffs
from solvers.core.exact_profile import weights_of
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile, amended
from solvers.core.rationals import Weights


class Trembles(NamedTuple):
    rows: Weights
    columns: Weights


def survives(payoffs: Payoffs, own: Weights, other: Weights, tremble: Weights) -> bool:
    best = best_replies(payoffs, other)
    if min(tremble) <= 0 or not {*played(own)} <= {*best}:
        return False
    earned = (mpq(*part) for part in weighted_payoffs(payoffs, best, tremble))
    return plays_only_best(own, dict(zip(best, earned, strict=True)))


def with_trembles(game: Game, profile: Profile, trembles: Trembles) -> Profile:
    """The profile, called undominated if both strategies survive."""
    if not (profile.certified and profile.exact):
        return profile
    (row, column), (x, y) = players(game), weights_of(profile.exact)
    holds = survives(row, x, y, trembles.columns) and survives(column, y, x, trembles.rows)
    return amended(profile, undominated=True) if holds else profile
