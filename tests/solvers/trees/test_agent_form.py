"""The box test on the agent form: its payoffs against a walk of the tree, and its conditions."""

from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq

from solvers.n_player.checker import Box, holds_equilibrium
from solvers.n_player.ideals import polynomial_profile
from solvers.trees.game import sequence_form
from solvers.trees.proof import polynomials
from solvers.trees.proof.agent_form import AgentForm
from tests.solvers.trees.test_checker import EVEN, HALF, NEARLY, OFF, circle, lottery, tree_of
from tests.support.effort import cases
from tests.support.trees import Walker, move, planted, random_tree


def flattened(strategies):
    return [mpq(share) for own in strategies for mix in [[1], *own] for share in mix]


def walked(document, strategies):
    """Each move's counterfactual value, by sequence."""
    walker = Walker(document, strategies)
    values = {key: [0] * len(mix) for key, mix in walker.mixes.items()}

    def visit(node, reach, paid):
        key = walker.key(node)
        paid = [before + walker.paid(node, player) for player, before in enumerate(paid)]
        for at, (share, child) in enumerate(walker.steps(node)):
            if key:
                values[key][at] += reach[key[0]] * (paid[key[0]] + walker.value(child, key[0]))
            visit(
                child,
                [r * (1 if key and key[0] == p else share) for p, r in enumerate(reach)],
                paid,
            )

    visit(walker.root, [1] * len(strategies), [0] * len(strategies))
    by_player = (
        [own for key, own in values.items() if key[0] == p] for p in range(len(strategies))
    )
    return [value for own in by_player for one in [[0], *own] for value in one]


def random_play(tree, rng):
    def mix(size):
        weights = (rng.integers(0, 3, size) + np.eye(size, dtype=int)[rng.integers(size)]).tolist()
        return [Fraction(weight, sum(weights)) for weight in weights]

    return [[mix(len(one["actions"])) for one in own] for own in tree.information_sets]


@pytest.mark.parametrize("seed", range(cases(12, 150)))
def test_payoffs_their_derivatives_and_their_bounds_agree_with_a_walk(seed):
    document = random_tree(seed, 3, depth=5, payoffs=range(-5, 9), widest=2 + seed % 2)
    tree, rng = planted(document), np.random.default_rng(seed)
    form, play = AgentForm(sequence_form(tree)), random_play(tree, rng)
    flat, values = flattened(play), walked(document, play)
    point = form.at(flat)
    assert [v for at in range(len(form.parts)) for v in point.expected_payoffs(at)[0]] == values
    ties = [(agent, 0, 1) for agent, size in enumerate(form.shape) if size > 1]

    def gaps(values):
        starts = [(form.parts[agent].start, form.spans[agent]) for agent, *_ in ties]
        return np.array([(values[at] - values[at + 1]) / span for at, span in starts], object)

    assert np.abs(gaps(values)).max(initial=0) <= 1
    expected, jacobian = form.linearised(np.array(flat, float))
    rows = np.array([form.parts[agent].start for agent, *_ in ties], int)
    assert np.allclose(expected[rows] - expected[rows + 1], gaps(values).astype(float))
    mixes = [mix for own in play for mix in [[1], *own]]
    for agent in [at for at, support in enumerate(point.supports) if len(support) > 1][:3]:
        # A payoff is linear in one agent's mix, so a difference gives its derivative.
        (one, other), mix, step = point.supports[agent][:2], mixes[agent], Fraction(1, 100)
        mix[one], mix[other] = mix[one] + step, mix[other] - step
        moved = gaps(walked(document, play))
        mix[one], mix[other] = mix[one] - step, mix[other] + step
        up, down = (form.parts[agent].start + at for at in (one, other))
        direction, slopes = {up: mpq(1), down: mpq(-1)}, (moved - gaps(values)) / step
        equations = point.tie_equations(ties, [direction])
        assert equations.T.tolist() == [[*gaps(values)], [*slopes]]
        along = jacobian[:, up] - jacobian[:, down]
        assert np.allclose(along[rows] - along[rows + 1], slopes.astype(float))
        gap = point.gap_polynomials(polynomial_profile(flat, [direction]))
        assert [str(gap(tie).derivative(0)) for tie in ties] == [*map(str, slopes)]


def holds(root, strategies):
    """The box moves each mixed set's first two actions."""
    form, centre = AgentForm(sequence_form(tree_of(root))), flattened(strategies)
    mixed = [(at, part.start) for at, part in enumerate(form.parts) if 0 < centre[part.start] < 1]
    directions = [{start: mpq(1), start + 1: mpq(-1)} for _, start in mixed]
    return holds_equilibrium(
        form, Box(centre, directions, [(at, 0, 1) for at, _ in mixed], mpq(100 * OFF))
    )


def test_a_gain_that_takes_two_changes_by_one_player_is_seen():
    """The first player stays out of a corner where it would choose badly."""
    corner = move(0, stay=(0, 0, 0), go=move(0, bad=(-1, 0, 0), good=(1, 0, 0)))
    root = lottery(corner, circle())
    for play, is_true in ([[1, 0], [1, 0]], False), ([[0, 1], [0, 1]], True):
        exact = Walker(tree_of(root).to_json(), [[*play, EVEN], [EVEN], [EVEN]])
        assert any(exact.gains()) != is_true
        assert holds(root, [[*play, NEARLY], [EVEN], [EVEN]]) == is_true


def test_a_rare_type_has_a_bound_of_its_own_size():
    rare, chance = Fraction(1, 10**20), {"player": "chance"}
    children = [
        {"probability": str(rare), **circle("l")},
        {"probability": str(1 - rare), **circle()},
    ]
    assert holds(chance | {"children": children}, [[NEARLY] * 2, [EVEN] * 2, [EVEN] * 2])


def test_a_set_that_others_rule_out_ties_at_every_point(monkeypatch):
    root = lottery(move(1, on=(0, 1, 0), off=move(2, a=(0, 0, 0), b=(0, 0, 1))), circle())
    play = [[NEARLY], [[1, 0], EVEN], [[1, 0], [HALF, HALF]]]
    assert holds(root, play)
    monkeypatch.setattr(polynomials, "_MOST_TERMS", 1)
    assert not holds(root, play)
