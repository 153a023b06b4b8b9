"""Hard covariant games of 300 actions. HARDEST_DEADLINE_S shortens the 600 s that each may take."""

import os

from benchmarks.measuring import duration, epsilon_at, print_header, print_row, small, traced


def run(games):
    deadline_s = float(os.environ.get("HARDEST_DEADLINE_S", 600))
    print_header("game", "ε after 10 s", "last ε", "certified", "time")
    for name, game in games.hard(300).items():
        result, points = traced(game, "auto", deadline_s=deadline_s)
        levels = small(epsilon_at(points, 10)), small(result.best.epsilon)
        print_row(name, *levels, result.best.certified, duration(result.elapsed_s))
