"""Two searches on two workers, beside one."""

from statistics import mean

from benchmarks.measuring import duration, print_header, print_row
from benchmarks.service import Caller, request_body, running_service
from solvers import generators

_GAMES, _SEEDS = 6, 3


def run(games):
    hard = [generators.covariant(500, seed, -0.7) for seed in games.seeds(_GAMES)]
    cases = [(game, seed) for game in hard for seed in range(1, _SEEDS + 1)]
    with running_service() as server:
        one, two = (
            mean(
                Caller(server).solve(request_body(game, seed=seed, parallel=n, deadline_s=120))[
                    "elapsed_s"
                ]
                for game, seed in cases
            )
            for n in (1, 2)
        )
    print_header("hard 500×500, mean time", "one search", "parallel: 2", "times faster")
    print_row(f"{len(cases)} runs", duration(one), duration(two), f"{one / two:.2f}")
