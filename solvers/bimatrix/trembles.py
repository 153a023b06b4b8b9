"""Finding the trembles that an equilibrium's strategies survive, or that there are none."""

from collections.abc import Callable

from gmpy2 import mpz

from solvers.bimatrix.checker import played
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.certificate import is_isolated
from solvers.bimatrix.proof.exact_measures import best_replies
from solvers.bimatrix.undominated import Trembles, survives, with_trembles
from solvers.core.exact_profile import weights_of
from solvers.core.payoffs import Payoffs, in_one_denominator
from solvers.core.profile import Profile, amended
from solvers.core.rationals import Weights, probabilities
from solvers.interrupt import check_cancelled
from solvers.linalg.cone import weights_in_cone

MOST_DECIDED_CELLS = 128 * 128  # up to which every equilibrium is decided, whatever it took to find
Spend = Callable[[float], object]  # told the estimated nanoseconds of work before it is done
_PROGRAM_NS, _ENTRY_NS = 300_000, 1000


def trembles_for(game: Game, x: Weights, y: Weights, spend: Spend) -> Trembles | None:
    """None if some strategy of this equilibrium is weakly dominated."""
    row, column = players(game)
    columns = supporting_tremble(row, x, y, spend)
    rows = columns and supporting_tremble(column, y, x, spend)
    return Trembles(rows, columns) if rows and columns else None


def supporting_tremble(
    payoffs: Payoffs, own: Weights, other: Weights, spend: Spend
) -> Weights | None:
    """Some weights, plus a positive multiple of even play: a linear program's last column."""
    best, count = best_replies(payoffs, other), len(other)
    spend(_ENTRY_NS * len(best) * count)
    for guess in (other, [mpz(1)] * count):
        if all(guess) and survives(payoffs, own, other, guess):
            return guess
    table = dict(
        zip(best, in_one_denominator([*payoffs.in_integers(best, range(count))])[0], strict=True)
    )
    first, *others = played(own)
    pairs = [*((first, rival) for rival in best), *((action, first) for action in others)]
    leads = {tuple(a - b for a, b in zip(table[i], table[j], strict=True)): None for i, j in pairs}
    rows = [[*lead, sum(lead)] for lead in leads if min(lead) < 0]
    if any(max(row) <= 0 for row in rows):  # one action dominates another
        return None
    weights = weights_in_cone(rows, {count}, lambda: spend(_PROGRAM_NS + 100 * len(rows) * count))
    return [mpz(weights[count] + weights.get(at, 0)) for at in range(count)] if weights else None


class Marker:
    """Decides `undominated` for equilibria of one small game, and remembers what is dominated."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._dominated: set[tuple[object, ...]] = set()

    def __call__(self, profile: Profile) -> Profile:
        game = self._game
        if profile.undominated or not (profile.certified and profile.exact):
            return profile
        if game.size > MOST_DECIDED_CELLS:
            return amended(profile, undominated=None)
        x, y = weights_of(profile.exact)
        if is_isolated(game, x, y):  # the only ties are the regular ones among the supports
            return amended(profile, undominated=True)
        trembles = []
        for side, (payoffs, own, other) in enumerate(
            zip(players(game), (x, y), (y, x), strict=True)
        ):
            key = side, *probabilities(own)
            found = key not in self._dominated and supporting_tremble(
                payoffs, own, other, lambda _: check_cancelled()
            )
            if not found:
                self._dominated.add(key)
                return profile
            trembles.append(found)
        return with_trembles(game, profile, Trembles(*trembles[::-1]))
