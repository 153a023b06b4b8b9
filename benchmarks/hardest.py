"""The largest hard covariant games. An earlier version is given only those of 300 actions, and the
first of 500."""

from benchmarks.measuring import duration, epsilon_at, print_header, print_row, small
from solvers import generators
from tests.support.games import CORPUS


def _report(name, game, trials, deadline_s):
    for version, trial in trials.items():
        result = trial(game.A, game.B, deadline_s=deadline_s)
        levels = (small(epsilon_at(result["points"], seconds)) for seconds in (1, 30))
        print_row(name, version, *levels, duration(result["s"]) if result["certified"] else "no")


def run(games):
    print_header("game", "version", "ε at 1 s", "ε at 30 s", "certified")
    for name, game in (games.files("hard-300") if CORPUS else games.hard(300)).items():
        _report(f"300, {name}", game, games.trials, 120)
    now = {"now": games.trials["now"]}
    for number, seed in enumerate(games.seeds(12)):
        r = (-0.8, -0.7, -0.6, -0.5)[number % 4]
        _report(
            f"500, r={r}", generators.covariant(500, seed, r), now if number else games.trials, 60
        )
    for seed in games.seeds(3):
        _report("1000, r=-0.7", generators.covariant(1000, seed, -0.7), now, 300)
