"""What every algorithm in the registry owes its callers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import solve
from solvers.registry import ALGORITHMS
from tests.support import oracle
from tests.support.games import build, degenerate_games

MODES = [(name, mode) for name, algorithm in ALGORITHMS.items() for mode in algorithm.arithmetic]


@pytest.mark.parametrize(("algorithm", "arithmetic"), MODES)
@given(game=degenerate_games(), seed=st.integers(0, 99))
def test_small_degenerate_games(algorithm, arithmetic, game, seed):
    job = solve(build(game), algorithm, arithmetic=arithmetic, seed=seed).to_dict()
    if arithmetic == "float":
        oracle.check_profile(game, job["best"])
        assert job["stop_reason"] == "equilibrium"
        assert job["best"]["epsilon"] < 1e-11
    else:
        oracle.check_certified(game, job)
