"""`enumerate` for three or more players."""

import itertools
import json
import math
from fractions import Fraction

import numpy as np
import pytest

from anynash_view import view_of
from solvers import NPlayerGame, solve
from solvers.core.exact_profile import flat_of
from solvers.n_player.algorithms import census
from solvers.n_player.enumeration import subdivision, supports
from solvers.n_player.enumeration.catalogue import Catalogue
from solvers.n_player.game import tensors_of
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.solvers.kernels.test_as_python import as_python
from tests.support.all_equilibria import by_newton, on_grid
from tests.support.effort import cases
from tests.support.n_player import IRRATIONAL, check_n_player

HALF, TINY = Fraction(1, 2), Fraction(1, 10**25)


def listed(payoffs, minimize=False, max_steps=None, **options):
    game = NPlayerGame(payoffs, minimize=minimize)
    return solve(game, "enumerate", options=options, max_steps=max_steps, deadline_s=600)


def checked(payoffs):
    result = listed(payoffs)
    for one in result.equilibria:
        check_n_player(NPlayerGame(payoffs), result.to_dict() | {"best": one.to_dict()})
    assert len({repr(one.strategies) for one in result.equilibria}) == len(result.equilibria)
    return result


def firsts(result):
    """Each player's chance of its first action."""
    return {tuple(mix[0] for mix in one.exact.strategies) for one in result.equilibria}


def from_outcomes(outcomes):
    payoffs = np.zeros((3, 2, 2, 2), int)
    for actions, paid in outcomes.items():
        payoffs[:, *actions] = paid
    return payoffs


def from_gains(*gains):
    """Two actions each. The second earns 0, and the first a multilinear function of the chances of
    the first actions."""
    payoffs = np.zeros((len(gains), *[2] * len(gains)), object)
    for player, gain in enumerate(gains):
        for actions in np.ndindex(payoffs.shape[1:]):
            payoffs[player][actions] = 0 if actions[player] else gain(*(1 - a for a in actions))
    return payoffs


def alike(players, actions, pay):
    payoffs = np.zeros((players, *[actions] * players), object)
    for player, *own in np.ndindex(payoffs.shape):
        payoffs[player][*own] = pay(own[player], own[:player] + own[player + 1 :])
    return payoffs


# McKelvey and McLennan, 1997: as many regular equilibria as such a game can have.
NINE = from_outcomes(
    {(0, 0, 0): (9, 8, 12), (1, 1, 0): (9, 8, 2), (0, 1, 1): (3, 4, 6), (1, 0, 1): (3, 4, 4)}
)
# Nau, Gomez Canovas and Hansen, 2004, section 5: a curve on which all three mix.
CURVE = from_outcomes(
    {(0, 0, 0): (0, 0, 2), (1, 0, 0): (3, 0, 0), (0, 1, 0): (0, 3, 0), (0, 0, 1): (1, 1, 0)}
    | {(1, 1, 1): (0, 0, 3)}
)
VOLUNTEERS = alike(4, 2, lambda own, others: 7 if own else 10 * any(others))


@pytest.mark.parametrize(
    ("shape", "count"),
    [
        ((2, 2, 2), cases(2, 40)),
        ((2, 2, 2, 2), cases(1, 12)),
        (cases((3, 2, 2), (3, 3, 3)), cases(1, 4)),
    ],
)
def test_a_random_game_has_an_odd_number_and_newton_finds_no_other(shape, count):
    for seed in range(count):
        payoffs = np.random.default_rng(seed).random((len(shape), *shape))
        result = checked(payoffs)
        assert (result.complete, result.covers, result.stop_reason) == (True, "all", "exhausted")
        assert len(result.equilibria) % 2 and not result.notes
        points = np.array([np.concatenate(one.strategies) for one in result.equilibria])
        found = by_newton(payoffs, cases(4, 40))
        assert found and all(np.abs(points - one).max(axis=1).min() < 1e-8 for one in found)
        assert [one.equilibria for one in result.components] == [[at] for at in range(len(points))]


def test_games_full_of_ties_are_all_settled_and_agree_with_a_grid():
    verdicts = set()
    for seed in range(cases(15, 600)):
        payoffs = np.random.default_rng(seed).integers(3 + seed % 3, size=(3, 2, 2, 2))
        result, grid = checked(payoffs), on_grid(payoffs, 24)
        verdicts.add(result.complete)
        if result.complete:
            assert grid <= firsts(result), seed
            continue
        assert "infinitely many equilibria, so" in result.notes[0] and not result.components, seed
        if result.notes[0].endswith("mixes."):  # a segment, whose ends are simple fractions
            assert on_grid(payoffs, 24) - firsts(result) or on_grid(payoffs, 60) - firsts(result)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("payoffs", "count"),
    [
        (NINE, 9),
        (IRRATIONAL, 1),
        (VOLUNTEERS, 15),  # one for each set of players who may volunteer
        (alike(3, 2, lambda own, others: 4 * all(others) if own else 1), 3),  # a stag hunt
        # All agree on 1, 2 or 3 actions, or each takes its own.
        (alike(3, 3, lambda own, others: int(others == [own, own])), 7 + 6),
    ],
)
def test_games_whose_equilibria_are_known(payoffs, count):
    result = checked(payoffs)
    assert (len(result.equilibria), result.complete) == (count, True)


def test_a_continuum_ends_the_search_with_its_pure_equilibria_first():
    result = checked(CURVE)
    mixers = [sum(max(mix) < 1 for mix in one.strategies) for one in result.equilibria]
    assert mixers[:3] == [0, 0, 0] and min(mixers[3:]) > 0 and 3 in mixers
    assert (result.complete, result.stop_reason) == (False, "exhausted")
    assert "The game has infinitely many equilibria" in result.notes[0]


def test_a_larger_game_with_a_continuum_ends_by_itself(monkeypatch):
    monkeypatch.setattr("solvers.n_player.algorithms.listing._SAMPLING_NS", 10**7)
    result = listed(np.zeros((3, 5, 5, 5)))
    assert (result.complete, result.stop_reason) == (False, "exhausted")
    assert 125 < len(result.equilibria) < 200
    assert result.notes[0].endswith("only 'Player 3' mixes.")


def near_a_double_root(shift):
    """All mix where y = z = x/2 + 1/4, and (x - 1/2)² = 4·shift."""
    return from_gains(
        lambda x, y, z: (y - HALF) * (z - HALF) - shift,
        lambda x, y, z: x - 2 * z + HALF,
        lambda x, y, z: 2 * y - x - HALF,
    )


@pytest.mark.parametrize(("shift", "count"), [(0, 1), (TINY**2, 2), (-(TINY**2), 0), (2e-9, 2)])
def test_a_double_root_is_told_from_two_roots_and_from_none(shift, count):
    result = listed(near_a_double_root(Fraction(shift)))
    assert result.complete and sum(0 < min(one) <= max(one) < 1 for one in firsts(result)) == count


@pytest.mark.parametrize("share", [TINY, TINY**20, 0, -TINY])
def test_a_root_at_the_edge_of_a_support_is_listed_just_if_it_is_inside(share):
    payoffs = from_gains(
        lambda x, y, z: y - HALF, lambda x, y, z: z - HALF, lambda x, y, z: share - x
    )
    assert ((share, HALF, HALF) in firsts(result := listed(payoffs))) == (share >= 0)
    assert result.complete == (share != 0)


@pytest.mark.parametrize("gain", [TINY, 0, -TINY])
def test_an_unplayed_action_may_tie_but_not_win(gain):
    """Two play matching pennies, and the third's first action earns `gain` against that."""
    payoffs = from_gains(
        lambda x, y, z: y - HALF - z,
        lambda x, y, z: HALF - x - z,
        lambda x, y, z: x - HALF + gain,
    )
    result = listed(payoffs)
    assert result.complete and ((HALF, HALF, 0) in firsts(result)) == (gain <= 0)


def test_payoffs_mean_their_decimals():
    """In binary, 0.1 + 0.2 is not 0.3, and the double root would be two roots or none."""
    payoffs = near_a_double_root(0) * Fraction(4, 10) + Fraction(2, 10)
    result = listed(payoffs.astype(float))
    assert result.complete and firsts(result) == firsts(listed(near_a_double_root(0)))


@pytest.mark.parametrize(
    ("factor", "offset"), [(10**300, 0), (Fraction(1, 10**320), 0), (TINY, 10**15), (-1, 0)]
)
def test_the_scale_of_a_player_makes_no_difference(factor, offset):
    payoffs = NINE.astype(object) * (-1 if factor < 0 else 1)
    payoffs[1] = NINE[1].astype(object) * factor + offset
    result = listed(payoffs, minimize=factor < 0)
    assert result.complete and np.allclose(
        *(
            sorted(np.concatenate(one.strategies).round(9).tolist() for one in own.equilibria)
            for own in (result, listed(NINE))
        )
    )


def test_an_equilibrium_that_cannot_be_proved_keeps_the_list_from_being_complete():
    """Its irrational probability is far less than the radius."""
    payoffs = from_gains(
        lambda x, y, z: y * z - HALF,
        lambda x, y, z: TINY**4 * (z + 1) - x,
        lambda x, y, z: x - TINY**4 * (y + 1),
    )
    result = listed(payoffs)
    assert (result.complete, result.stop_reason) == (False, "exhausted")
    assert result.notes[0].startswith("The game has 1 equilibrium with irrational probabilities")


def test_a_support_that_is_not_settled_keeps_the_list_from_being_complete(monkeypatch):
    monkeypatch.setattr("solvers.n_player.algorithms.listing._LAST_TRIES_NS", 10**6)
    monkeypatch.setattr(census, "_ELIMINATING_NS", 0)
    result = listed(near_a_double_root(0))
    assert not result.complete and "could not be settled" in result.notes[0]
    assert "has infinitely many" not in result.notes[0]
    monkeypatch.setattr(subdivision, "_MOST_VALUES", 0)
    assert not listed(NINE).complete


def test_elimination_alone_gives_the_same_list(monkeypatch):
    games = [
        np.random.default_rng(seed).integers(99, size=(3, 3, 2, 2)) for seed in range(cases(1, 30))
    ]
    games += [NINE, IRRATIONAL, VOLUNTEERS]

    def lists():
        for result in map(listed, games):
            points = (np.concatenate(one.strategies).round(9).tolist() for one in result.equilibria)
            yield result.complete, sorted(points)

    both = [*lists()]
    monkeypatch.setattr(subdivision.Subdivision, "roots", lambda *_: iter(()))
    assert [*lists()] == both


@pytest.mark.parametrize("at_once", [0, 10**9])
def test_a_support_is_dropped_just_if_it_has_a_dominated_action(at_once, monkeypatch):
    monkeypatch.setattr(supports, "_MOST_AT_ONCE", at_once)
    monkeypatch.setattr(supports, "_FIRST_BLOCK", 1)

    def is_dominated(payoffs, support, player):
        against = np.ix_(
            *support[:player], range(payoffs.shape[1 + player]), *support[player + 1 :]
        )
        rows = np.moveaxis(payoffs[player][against], player, 0)
        return any(
            (row >= rows[at]).all() and (row > rows[at]).any()
            for row in rows
            for at in support[player]
        )

    subsets = [[(0,), (1,), (0, 1)]] * 2 + [[(0,), (1,), (2,), (0, 1), (0, 2), (1, 2), (0, 1, 2)]]
    for seed in range(cases(4, 40)):
        payoffs = np.random.default_rng(seed).integers(3, size=(3, 2, 2, 3))
        found = {*supports.mixed_supports(tensors_of(NPlayerGame(1 + TINY * payoffs)))} - {None}
        assert found == {
            support
            for support in itertools.product(*subsets)
            if max(map(len, support)) > 1
            and not any(is_dominated(payoffs, support, player) for player in range(3))
        }


def test_a_point_with_a_radius_is_not_listed_again_from_another_centre():
    (one,) = listed(IRRATIONAL).equilibria
    catalogue, flat = Catalogue(tensors_of(NPlayerGame(IRRATIONAL)).parts), flat_of(one.exact)
    assert catalogue.add(one) and not catalogue.add(one)
    for shift, may_hold in (Fraction(1, 10**31), True), (Fraction(1, 10**29), False):
        assert catalogue.may_hold([flat[0] + shift, flat[1] - shift, *flat[2:]], True) == may_hold


def test_the_options_and_limits_apply():
    for order_by, counted in ("welfare", slice(3)), ("column_payoff", slice(1, 2)):
        result = listed(NINE, minimize=True, order_by=order_by)
        costs = [sum(one.exact.payoffs[counted]) for one in result.equilibria]
        assert costs == sorted(costs) and costs[0] < costs[-1]
        assert result.best is result.equilibria[0]
    cut = listed(NINE, max_equilibria=6)
    assert (len(cut.equilibria), cut.complete, cut.stop_reason) == (6, False, "budget")
    pure = listed(NINE, pure_only=True, max_equilibria=4)
    assert (len(pure.equilibria), pure.complete, pure.components) == (4, True, [])
    for most in range(1, listed(NINE).steps, 43):
        cut = listed(NINE, max_steps=most)
        assert (cut.steps, cut.complete, cut.stop_reason) == (most, False, "budget")


def test_each_is_marked_undominated_or_not():
    unanimous = alike(3, 2, lambda own, others: int(own + sum(others) > 1))
    marks = [
        (one.strategies == [[0, 1]] * 3, one.undominated) for one in listed(unanimous).equilibria
    ]
    assert {*marks} == {(True, True), (False, False)}


def test_a_list_says_which_are_proved_only_to_within_a_radius():
    view = view_of(listed(VOLUNTEERS).to_dict())
    assert view.headline == (
        "Solved: 15 equilibria, 10 proved exactly and 5 to within 5e-31, and no others"
    )
    for shown, one in zip(view.listing.shown, listed(VOLUNTEERS).equilibria, strict=False):
        assert ("proved to within 5e-31" in shown.remark) == bool(one.radius)
    assert "1 equilibrium, proved to within" in view_of(listed(IRRATIONAL).to_dict()).headline


def test_a_large_game_lists_some_and_is_not_complete():
    payoffs = np.random.default_rng(1).random((3, 12, 12, 12))
    result = listed(payoffs, max_equilibria=4)
    assert (len(result.equilibria), result.complete) == (4, False)
    assert math.prod(max(mix) for mix in result.equilibria[-1].strategies) < 1


def test_it_runs_as_python():
    with as_python():
        result = listed(NINE)
    assert result.complete and firsts(result) == firsts(listed(NINE))


def only_ties_pin_it_down():
    """The first two are indifferent, and the third keeps to its first action only where
    x = y = 1/√2. So the box that proves it is made of unplayed actions."""
    payoffs = np.zeros((3, 2, 2, 4), object)
    for x, y in itertools.product((0, 1), repeat=2):
        payoffs[2, x, y, 1:] = x - y, x * y - HALF, y - x - x * y + HALF
    return payoffs


@pytest.mark.parametrize("payoffs", [VOLUNTEERS, only_ties_pin_it_down()])
def test_a_resumed_job_keeps_each_in_its_place(payoffs):
    game, request = NPlayerGame(payoffs), Request(algorithm="enumerate", deadline_s=600)
    whole = Run(game, request)
    whole.work()
    stored = json.loads(json.dumps([one.to_dict() for one in whole.equilibria]))
    assert stored[-1]["radius"]
    for count in (len(stored) - 3, len(stored)):
        heir = Run(game, request, known=stored[:count])
        heir.work()
        assert [one.to_dict() for one in heir.equilibria] == stored
        assert heir.findings().complete == whole.findings().complete


def test_those_with_a_radius_are_proved_again_without_a_search():
    stored = [one.to_dict() for one in listed(VOLUNTEERS).equilibria][::-1]
    heir = Run(NPlayerGame(VOLUNTEERS), Request(algorithm="enumerate", max_steps=1), known=stored)
    heir.work(0)
    assert [one.to_dict() for one in heir.equilibria] == stored
