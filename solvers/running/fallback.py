"""The search for a request, and the finer ones that join it when floats fail."""

from collections.abc import Callable
from functools import partial

from solvers.algorithms.auto.fine_paths import FinePaths
from solvers.algorithms.auto.ladder import Ladder, Start, auto_ladder
from solvers.algorithms.lemke import lemke_from
from solvers.games.game import Game
from solvers.games.profile import Profile
from solvers.proof.float_measures import uniform_profile
from solvers.running.form import Asked
from solvers.running.registry import ALGORITHMS
from solvers.searching.precision import Precision
from solvers.searching.search import Options, Search


def new_search(
    game: Game, request: Asked, options: Options, best: Callable[[], Profile | None]
) -> Search:
    algorithm = ALGORITHMS[request.algorithm]
    start = partial(algorithm.start, game, options, request.seed)
    if request.arithmetic == "float" or algorithm.always_proves:
        return start(Precision.FLOAT)
    if request.arithmetic == "exact":
        return algorithm.vetted(game, start(Precision.EXACT))
    return algorithm.vetted(game, _ladder(game, request, start, best))


def _ladder(game: Game, request: Asked, start: Start, best: Callable[[], Profile | None]) -> Search:
    """An algorithm that names a path must end where that path does. The others may end anywhere."""
    algorithm = ALGORITHMS[request.algorithm]
    if request.algorithm == "auto":
        return auto_ladder(game, request.seed, start, best)
    if algorithm.pivots_exactly:
        return Ladder(game, start, algorithm.fine_cells(game.shape))
    exact, fine = partial(_exact_finish, game, best), partial(FinePaths, game, request.seed)
    return Ladder(game, start, game.A.size, exact=exact, fine=fine)


def _exact_finish(game: Game, best: Callable[[], Profile | None]) -> Search:
    profile = best() or uniform_profile(game)
    return lemke_from(game, profile.x, profile.y, Precision.EXACT)
