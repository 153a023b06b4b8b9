"""The certificate's time: from the end point in floats to the end of the job."""

from benchmarks.measuring import duration, print_header, print_row
from solvers import generators


def run(games):
    print_header("zero-sum game", "version", "support", "proof", "from arrays to proof")
    for size, repeats in ((400, 3), (1000, 1)):
        game = generators.zero_sum(size, games.seed)
        for version, trial in games.trials.items():
            result = trial(game.A, game.B, repeats=repeats, deadline_s=120)
            assert result["certified"]
            ended = next(at for at, epsilon in result["points"] if epsilon < 1e-12)
            times = result["solving_s"] - ended, result["s"]
            print_row(size, version, result["support"], *map(duration, times))
