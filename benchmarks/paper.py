"""The experiments of Gatti, Patrini, Rocco and Sandholm."""

from pathlib import Path
from statistics import mean

import numpy as np
from matplotlib.figure import Figure

from benchmarks.games import EASY_CLASSES, by_class
from benchmarks.measuring import duration, epsilon_at, print_header, print_row, small, traced
from solvers import solve

TABLE_2_DEADLINE_S = 3
TABLE_4_DEADLINE_S = 3
_TABLE_4 = ["lh", "lemke", "pns", "mip-nash", "ip-lh", "ls-v", "ls-pns"]
_PLOT = Path("build/epsilon_over_time.png")


def table_2(games):
    chosen = games.easy() if games.fresh else games.files("gamut", (*EASY_CLASSES, "Bertrand"))
    algorithms = ["rrlh", "mip-nash", "pns"]
    print_header(f"Table 2: certified in {TABLE_2_DEADLINE_S} s, mean time", *algorithms)
    for name, members in sorted(by_class(chosen | games.any_correlation()).items()):
        cells = []
        for algorithm in algorithms:
            results = [solve(game, algorithm, deadline_s=TABLE_2_DEADLINE_S) for game in members]
            times = [result.elapsed_s for result in results if result.best.certified]
            cells.append(f"{len(times)}/{len(members)}, {duration(mean(times) if times else None)}")
        print_row(name, *cells)


def table_4(games):
    hard, traces = games.hard(100).values(), {}
    print_header(f"Table 4: after {TABLE_4_DEADLINE_S} s", "mean ε", "certified")
    for algorithm in _TABLE_4:
        runs = [traced(game, algorithm, deadline_s=TABLE_4_DEADLINE_S) for game in hard]
        traces[algorithm] = [points for _, points in runs]
        certified = sum(result.best.certified for result, _ in runs)
        epsilon = mean(result.best.epsilon for result, _ in runs)
        print_row(algorithm, small(epsilon), f"{certified}/{len(runs)}")
    return traces


def figure_3(traces):
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    times = np.geomspace(0.003, TABLE_4_DEADLINE_S, 200)
    for algorithm, runs in traces.items():
        means = [mean(epsilon_at(points, at) for points in runs) for at in times]
        axes.loglog(times, means, label=algorithm, drawstyle="steps-post")
    axes.set(xlabel="seconds", ylabel="mean best ε", title="Hard 100×100 covariant games")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center")
    _PLOT.parent.mkdir(exist_ok=True)
    figure.savefig(_PLOT, dpi=110)
    print(f"\nFigure 3 is in {_PLOT}.")


def run(games):
    table_2(games)
    figure_3(table_4(games))
