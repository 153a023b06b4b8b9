"""The search for a request, and the finer ones that join it when floats fail."""

from collections.abc import Callable
from functools import partial

from solvers.algorithms.auto.fine_paths import FinePaths
from solvers.algorithms.auto.ladder import FINE_CELLS, Ladder, Rungs, auto_ladder, exact_finish
from solvers.games.game import Game
from solvers.games.profile import Profile
from solvers.running.registry import ALGORITHMS
from solvers.running.request import Request
from solvers.searching.precision import Precision
from solvers.searching.search import Options, Search


def new_search(
    game: Game, request: Request, options: Options, best: Callable[[], Profile | None]
) -> Search:
    algorithm, seed = ALGORITHMS[request.algorithm], request.seed
    start = partial(algorithm.start, game, options, seed)
    if request.arithmetic != "auto" or algorithm.always_proves:
        return start(Precision.EXACT if request.arithmetic == "exact" else Precision.FLOAT)

    if request.algorithm == "auto":
        return auto_ladder(game, seed, start, best)
    # An algorithm that names a path must end where that path does. The others may end anywhere.
    exact = (
        partial(start, Precision.EXACT)
        if algorithm.pivots_exactly
        else partial(exact_finish, game, best)
    )
    rungs: Rungs = {"floats": partial(start, Precision.FLOAT), "exact": exact}
    if algorithm.fine_cells and algorithm.fine_cells(game.shape) in FINE_CELLS:
        rungs["fine"] = partial(start, Precision.FINE)
    elif game.A.size in FINE_CELLS and not algorithm.pivots_exactly:
        rungs["fine"] = partial(FinePaths, game, seed)
    return Ladder(game, rungs)
