import argparse
import importlib
import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"  # before NumPy loads

BENCHMARKS = {
    "easy": "easy 150×150 games, and the cost of a pivot, beside QuantEcon",
    "small": "3×3 to 30×30, singly and by the thousand, beside QuantEcon; a growing game",
    "batches": "batches over HTTP, beside single jobs",
    "starting": "the processor time of `anynash solve` on a 2×2 game",
    "compiling": "the first answers of a new installation, from an empty cache",
    "peers": "the same games beside Nashpy and pygambit, where installed",
    "latency": "from POST to certified answer",
    "paper": "Tables 2 and 4 and Figure 3 of Gatti et al., at shorter deadlines",
    "anytime": "stopping on time, and ls-v and ip-lh on their hard games",
    "classes": "every class of game in the corpus, beside QuantEcon",
    "hard": "covariant games of 150 and 200 actions, beside QuantEcon",
    "hardest": "covariant games of 500, 1000 and 1500 actions",
    "models": "measured and modelled games, computed in floats",
    "large": "ε over time at 400 to 2000 actions, beside regret matching",
    "proofs": "the certificate at supports of 200 and 500, and `interval` beside `float`",
    "regressions": "every class of game in the corpus, beside the commit given by --against",
    "reading": "tables and logs in every style, and large CSV files",
    "ratings": "the intervals and errors of `ratings` on simulated leagues, and Blotto games",
    "rivals": "auto's ε beside that of the paper's algorithms",
    "members": "time to solution of the searches that `auto` chose among, by correlation",
    "scale": "time and memory from 100 to 2000 actions",
    "racing": "parallel: 2 beside one search, on Celery workers",
    "fairness": "small jobs among hard ones, and what slicing costs the hard ones",
    "keys": "one key's small jobs while another floods the service",
    "recovery": "the time to solve again after Redis has been away, full or replaced",
    "load": "throughput, open event streams, and memory over 10,000 jobs",
    "concepts": "logit, stackelberg, max-entropy, correlated and symmetric, beside their peers",
    "players": "three to eight players, beside Gambit and QuantEcon",
    "trees": "poker and random trees, beside Gambit, OpenSpiel and LiteEFG",
    "player_trees": "auctions, poker and signalling trees of three or more players",
    "refining": "what an undominated or a sequential equilibrium costs, beside the first one",
    "tree_scale": "time and memory on trees of up to a million nodes",
    "enumeration": "all equilibria beside lrsnash, and many of a large game",
    "all_of_many": "all equilibria of three to six players, beside Gambit's `enumpoly`",
}
DEFAULT = ["easy", "peers", "latency"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="\n".join(f"{name:12} {summary}" for name, summary in BENCHMARKS.items()),
    )
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(DEFAULT)}")
    parser.add_argument("--fresh", type=int, metavar="SEED", help="generate the games anew")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit too, where it can be")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - BENCHMARKS.keys():
        parser.error(f"no benchmark is called {unknown.pop()}")

    from benchmarks.games import Games
    from benchmarks.versions import versions
    from solvers.kernels.compiling.waiting import compile_all, load

    compile_all()
    load()
    with versions(arguments.against) as trials:
        for name in arguments.names or DEFAULT:
            print(f"\n## {name}: {BENCHMARKS[name]}\n", flush=True)
            importlib.import_module(f"benchmarks.{name}").run(Games(arguments.fresh, trials))
