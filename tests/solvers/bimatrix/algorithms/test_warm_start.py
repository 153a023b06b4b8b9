import numpy as np
import pytest

from solvers import Game, solve
from tests.support import oracle


@pytest.mark.parametrize("arithmetic", ["auto", "float", "exact"])
@pytest.mark.parametrize("action", range(3))
def test_auto_stays_by_its_prior(action, arithmetic):
    near = [0.98 if at == action else 0.01 for at in range(3)]
    options = {"prior": {"x": near, "y": near}}
    assert (
        solve(Game(np.eye(3), np.eye(3)), options=options, arithmetic=arithmetic).best.x[action]
        == 1
    )


@pytest.mark.parametrize("noise", [0, 0.2])
def test_a_growing_game_goes_on_from_the_last_answer(noise):
    a, other = np.random.default_rng(1).normal(size=(2, 80, 80)).round(4)
    b, best, steps = (noise * other).round(4) - a, None, []
    for size in range(70, 80):
        game = {"A": a[:size, : size + 1].tolist(), "B": b[:size, : size + 1].tolist()}
        prior = best.to_dict() if best and size % 2 else best
        warm, cold = (solve(Game(**game), options=o) for o in ({"prior": prior}, None))
        oracle.check_certified(game, warm.to_dict())
        best, steps = warm.best, [*steps, (warm.steps, cold.steps)]
    warm_steps, cold_steps = np.median(steps[1:], axis=0)
    assert warm_steps < cold_steps / 4
