"""A program that embeds the library, and multiplies matrices on one thread while others solve."""

import gc
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solvers import solve
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from tests.support.games import build, covariant, suited


def settings():
    return gc.get_threshold(), gc.isenabled(), dict(os.environ), np.geterr()


def main():
    before, forks, is_over = settings(), [], threading.Event()
    os.register_at_fork(before=lambda: forks.append(1))
    games = covariant(6, seed=1), covariant(420, seed=1)

    def multiply():
        matrix, expected = np.ones((300, 300)), np.full((300, 300), 300)
        while not is_over.wait(0.002):
            assert np.array_equal(matrix @ matrix, expected)
            assert settings() == before

    def run(algorithm):
        small, large = (build(suited(algorithm, game)) for game in games)
        assert solve(small, algorithm, deadline_s=600).stop_reason in ("equilibrium", "exhausted")
        assert solve(large, algorithm, deadline_s=2, max_steps=20).stop_reason

    with ThreadPoolExecutor(1) as beside, ThreadPoolExecutor(4) as pool:
        multiplying = beside.submit(multiply)
        try:
            list(pool.map(run, ALGORITHMS))
        finally:
            is_over.set()
        multiplying.result()
    assert not forks


if __name__ == "__main__":
    main()
