"""Trees beside Gambit, OpenSpiel and LiteEFG, where those are installed. Each starts from its own
tree in memory, and a learner is not charged for measuring its ε."""

import contextlib
import io
import itertools
import os
import re
import signal
import tempfile
from functools import partial
from importlib.util import find_spec
from statistics import median

from benchmarks.measuring import duration, in_a_fork, outcome, print_header, print_row, small, timed
from solvers import generators, solve
from tests.support.trees import bayesian_tree, planted, random_tree

_EPSILON, _LIMIT_S, _RANDOM_LIMIT_S, _SEEDS = 1e-4, 30, 10, 5
_FIRST = {"refine": "never"}  # as the peers do; `refining` times the rest
# Each with OpenSpiel's own game, which is faster than its reading of ours, and the payoffs' range.
_GAMES = {
    "Leduc": (generators.leduc_poker, "leduc_poker", 26),
    "Leduc, 5% rake": (partial(generators.leduc_poker, rake=0.05), None, 25.35),
    "liar's dice, 6 sides": (partial(generators.liars_dice, 6), "liars_dice", 2),
}


def _until_close(step, gain, span):
    spent, rounds = 0.0, 4
    while spent < _LIMIT_S:
        spent += timed(lambda count=rounds // 4: [step() for _ in range(count)])[0]
        rounds += rounds // 4
        if gain() <= _EPSILON * span:
            return spent
    return None


def _spiel_game(tree, name):
    import pyspiel

    if name:
        return pyspiel.load_game(name)
    decimal = re.sub(
        r"(-?\d+)/(\d+)", lambda match: repr(int(match[1]) / int(match[2])), tree.to_efg()
    )
    return pyspiel.load_efg_game(decimal)


def _open_spiel(tree, name, span):
    import pyspiel

    solver = pyspiel.CFRPlusSolver(game := _spiel_game(tree, name))
    # The mean of the gains, which is no more than ε.
    gain = lambda: pyspiel.nash_conv(game, solver.average_policy()) / 2  # noqa: E731
    return _until_close(solver.evaluate_and_update_policy, gain, span)


def _lite_efg(tree, name, span, method):
    with tempfile.TemporaryDirectory() as home, contextlib.redirect_stdout(io.StringIO()):
        os.environ["HOME"] = home  # it writes the game there
        import LiteEFG

        graph = getattr(LiteEFG.baselines, method).graph()
        game = LiteEFG.OpenSpielEnv(_spiel_game(tree, name), traverse_type="Enumerate")
        game.set_graph(graph)

    def step():
        graph.update_graph(game)
        game.update_strategy(graph.current_strategy())

    def gain():
        kinds = "last-iterate", "linear-avg-iterate"
        return min(max(game.exploitability(graph.current_strategy(), kind)) for kind in kinds)

    return _until_close(step, gain, span)


def _gambit(tree, name, span):
    import pygambit

    game = pygambit.read_efg(io.StringIO(tree.to_efg()))
    method = pygambit.nash.lp_solve if name else pygambit.nash.lcp_solve
    signal.alarm(_LIMIT_S)
    return timed(partial(method, game, rational=False))[0]


_PEERS = {
    "Gambit `lp_solve` or `lcp_solve`": ("pygambit", _gambit),
    "OpenSpiel CFR+": ("pyspiel", _open_spiel),
    "LiteEFG PCFR+": ("LiteEFG", partial(_lite_efg, method="PCFR")),
    "LiteEFG DCFR": ("LiteEFG", partial(_lite_efg, method="DCFR")),
}


def _ours(build, **request):
    def once():
        tree = build()
        seconds, result = timed(partial(solve, tree, options=_FIRST, deadline_s=120, **request))
        assert result.stop_reason in ("equilibrium", "target")
        return seconds

    return duration(median(once() for _ in range(3)))


def _shuffled_trees(first_seed):
    """Of 700 to 3,000 sequences for each player."""
    for seed in itertools.count(first_seed):
        tree = planted(random_tree(seed, depth=10, payoffs=range(100), hidden=0.25))
        if 700 <= min(tree.shape) <= max(tree.shape) <= 3000:
            yield tree


def run(games):
    print_header("time to", *_GAMES)
    print_row("anynash, a proof", *(_ours(build) for build, *_ in _GAMES.values()))
    print_row(
        "anynash, ε = 1e-4",
        *(_ours(build, target_epsilon=_EPSILON) for build, *_ in _GAMES.values()),
    )
    for title, (package, peer) in _PEERS.items():
        calls = (partial(peer, build(), *rest) for build, *rest in _GAMES.values())
        times = (in_a_fork(call, 4 * _LIMIT_S) for call in calls if find_spec(package))
        print_row(title, *(outcome(t, _LIMIT_S) for t in times))

    kinds = {"random moves, some unseen": _shuffled_trees(1000 * games.seed)}
    for types, actions, rounds in (
        (3, 2, 9),
        (6, 2, 8),
        (4, 3, 6),
        (8, 5, 4),
        (12, 2, 7),
        (30, 3, 4),
    ):
        seeds = range(games.seed, games.seed + _SEEDS)
        grow = partial(bayesian_tree, types=types, actions=actions, rounds=rounds)
        kinds[f"{types} types each, {rounds} moves of {actions} actions"] = map(
            planted, map(grow, seeds)
        )
    print_header(
        "general-sum trees", "sequences", f"proved in {_RANDOM_LIMIT_S} s", "median", "worst ε"
    )
    for title, trees in kinds.items():
        results = [
            solve(tree, options=_FIRST, deadline_s=_RANDOM_LIMIT_S)
            for tree in itertools.islice(trees, _SEEDS)
        ]
        proved, worst = (
            sum(one.best.certified for one in results),
            max(one.best.epsilon for one in results),
        )
        times = duration(median(one.elapsed_s for one in results))
        print_row(
            title,
            "{} and {}".format(*results[0].shape),
            f"{proved} of {_SEEDS}",
            times,
            small(worst),
        )
