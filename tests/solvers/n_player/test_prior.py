"""`auto` from an earlier answer, for three or more players."""

import json

import numpy as np
import pytest

from anynash import InvalidInput, NPlayerGame, generators, solve, solve_many
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support.effort import cases
from tests.support.institutions import UNANIMOUS
from tests.support.n_player import check_n_player

# Each earns 1 if all three choose alike.
MEETING = NPlayerGame(
    [(np.ptp(np.indices((3, 3, 3)), axis=0) == 0).astype(int)] * 3,
    ["x", "y", "z"],
    [["pub", "park", "pier"]] * 3,
)


def warm(game, prior, **options):
    result = solve(game, options={"prior": prior, **options}, deadline_s=300)
    check_n_player(game, result.to_dict())
    return result


def test_a_slightly_changed_game_is_solved_beside_the_prior_in_one_step():
    for seed in range(cases(4, 20)):
        game = generators.covariant_crowd(5, seed)
        best = solve(game, seed=7, deadline_s=300).best
        noise = np.random.default_rng(seed).normal(size=game.payoffs.shape)
        result = warm(NPlayerGame(-game.payoffs + 1e-5 * noise, minimize=True), best)
        assert np.allclose(result.best.strategies, best.strategies, atol=0.01)
        assert (result.steps, result.best.found_by, result.undominated) == (1, "prior", True)


def test_actions_may_have_been_added():
    for seed in range(cases(4, 20)):
        payoffs = generators.covariant_crowd(5, seed).payoffs.copy()
        best = solve(NPlayerGame(payoffs[:, :4, :4, :4]), deadline_s=300).best
        warm(NPlayerGame(payoffs), best)
        for player, own in enumerate(payoffs):
            np.moveaxis(own, player, 0)[4] -= 20
        kept = warm(NPlayerGame(payoffs), best).best.strategies
        assert np.allclose(kept, [[*mix, 0] for mix in best.strategies])


def test_a_prior_may_be_written_in_many_ways():
    best = warm(MEETING, [[0.1, 0.8, 0.1]] * 3).best
    assert best.strategies == [[0, 1, 0]] * 3
    earlier = best, best.strategies, best.exact.strategies, best.exact.to_dict(), best.by_label()
    written = (
        np.float32([[0.1, 0.9]] * 3),
        [["1/9", "8/9"]] * 3,
        {name: {"park": 1} for name in "xyz"},
    )
    for prior in (*earlier, *written, json.loads(json.dumps(best.to_dict()))):
        assert warm(MEETING, prior).best.strategies == best.strategies
        assert solve_many([MEETING], options={"prior": prior})[0].best.strategies == best.strategies
    unlabelled = NPlayerGame(MEETING.payoffs)
    by_position = warm(unlabelled, best).best.by_label()
    assert warm(unlabelled, by_position).best.strategies == best.strategies


@pytest.mark.parametrize(
    ("prior", "message", "place"),
    [
        ([[1], [1]], "options.prior has 2 entries; it needs one for each player, 3", ""),
        ({"x": [1], "y": [1]}, "for a two-player matrix game", ""),
        ({"x": [1], "y": [1], "w": [1]}, "has 'w', which is no player", ""),
        ([[1], [1, 0, 0, 0], [1]], r"prior\[1\] has 4 entries; the game has 3 actions", "/1"),
        ([[1], [1], {"bar": 1}], r"prior\[2\] has 'bar', which is no action", "/2"),
        ([[0.5], [1], [1]], r"prior\[0\] sums to 0.5", "/0"),
        ([[1], [1.0, float("nan")], [1]], r"prior\[1\] entry 2", "/1"),
        ([[1], 1, [1]], r"prior\[1\] must be a list", "/1"),
        ({"strategies": [[1], [2, -1], [1]]}, "entry 2 is negative", "/strategies/1"),
    ],
)
def test_a_bad_prior_is_named(prior, message, place):
    with pytest.raises(InvalidInput, match=message) as caught:
        solve(MEETING, options={"prior": prior})
    assert (caught.value.code, caught.value.pointer) == ("bad_value", f"/options/prior{place}")


def test_refining_replaces_the_priors_equilibrium_only_if_that_is_dominated():
    game, all_no = NPlayerGame(**UNANIMOUS), [[1, 0]] * 3
    assert warm(game, all_no).best.strategies == [[0, 1]] * 3
    assert warm(game, all_no, refine="never").best.strategies == all_no
    apart = np.eye(3).tolist()  # nobody can make a meeting alone
    result = warm(MEETING, apart)
    assert (result.best.strategies, result.undominated) == (apart, True)


def test_a_checkpoint_changes_nothing():
    game, options = generators.covariant_crowd(8, 1), {"prior": [[0.5, 0.5]] * 3}
    whole = solve(game, options=options, deadline_s=300)
    first = Run(game, Request(options=options, max_steps=5))
    first.work()
    second = Run(game, Request(options=options, deadline_s=300), checkpoint=first.checkpoint())
    second.work()
    assert not first.best.certified
    assert (second.steps, second.best) == (whole.steps, whole.best)
