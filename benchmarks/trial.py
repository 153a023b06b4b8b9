"""One timed solve, through the public names alone so that any release can run it.

As a program, it runs the trials that arrive on its standard input.
"""

import pickle
import sys
import tempfile
import time

from solvers import Game, solve


def trial(a, b, repeats=1, **fields):
    """From the arrays to the answer; the median, if repeated. A file's bytes are only read, unless
    an algorithm is named."""
    if isinstance(a, bytes):
        return _reading(a, fields)
    return sorted((_once(a, b, fields) for _ in range(repeats)), key=lambda t: t["s"])[repeats // 2]


def _reading(data, fields):
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        started = time.perf_counter()
        game = Game.read(file.name)
        assert not fields or solve(game, **fields).best.certified
        return {"s": time.perf_counter() - started}


def _once(a, b, fields):
    points, started = [], time.perf_counter()
    game = Game(a, b)
    result = solve(game, on_progress=lambda p: points.append((p.elapsed_s, p.epsilon)), **fields)
    return {
        "s": time.perf_counter() - started,
        "solving_s": result.elapsed_s,
        "certified": result.best.certified,
        "epsilon": result.best.epsilon,
        "support": sum(p > 0 for p in result.best.x),
        "points": points,
    }


if __name__ == "__main__":
    for algorithm in ("auto", "enumerate"):  # between them they load the kernels
        solve(Game([[0]]), algorithm)
    while order := pickle.load(sys.stdin.buffer):
        pickle.dump(trial(*order[:2], **order[2]), sys.stdout.buffer)
        sys.stdout.flush()
