"""The search for a request, and the finer ones that join it when floats fail."""

from collections.abc import Callable
from functools import partial

from solvers.bimatrix.algorithms.auto.escalation import Escalation, Start, auto_escalation
from solvers.bimatrix.algorithms.auto.fine_paths import FinePaths
from solvers.bimatrix.algorithms.lemke import lemke_from
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from solvers.bimatrix.game import Game
from solvers.bimatrix.proof.float_measures import uniform_profile
from solvers.core.profile import Profile
from solvers.engine.form import Asked
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search


def new_search(
    game: Game, request: Asked, options: Options, best: Callable[[], Profile | None]
) -> Search:
    algorithm = ALGORITHMS[request.algorithm]
    start = partial(algorithm.start, game, options, request.seed)
    if request.arithmetic == "float" or algorithm.always_proves:
        return start(Precision.FLOAT)
    if request.arithmetic == "exact":
        return algorithm.filtered(game, start(Precision.EXACT))
    return algorithm.filtered(game, _escalating(game, request, start, best))


def _escalating(
    game: Game, request: Asked, start: Start, best: Callable[[], Profile | None]
) -> Search:
    """An algorithm that names a path must end where that path does. The others may end anywhere."""
    algorithm = ALGORITHMS[request.algorithm]
    if request.algorithm == "auto":
        return auto_escalation(game, request.seed, start, best)
    if algorithm.pivots_exactly:
        return Escalation(game, start, algorithm.fine_cells(game.shape))
    exact, fine = partial(_exact_finish, game, best), partial(FinePaths, game, request.seed)
    return Escalation(game, start, game.A.size, exact=exact, fine=fine)


def _exact_finish(game: Game, best: Callable[[], Profile | None]) -> Search:
    profile = best() or uniform_profile(game)
    return lemke_from(game, profile.x, profile.y, Precision.EXACT)
