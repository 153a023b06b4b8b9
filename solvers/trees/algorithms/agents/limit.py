"""From a late point of a logit path to rational trembles, whose limit is sequential.

How fast each move fades tells which are *mistakes*, and which nodes of a set keep some belief. A
linear program gives the mistakes whole orders under which just those nodes lead. The probabilities
and the mistakes' coefficients must then make the played moves tie, and those equations are solved
as any others of the agent form. Nothing here is trusted.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.highs import INFINITY, OPTIMAL, add_rows, new_model
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.certificate import Requirements, prove
from solvers.trees.agent_payoffs import NodePayoffs, counterfactual_reach
from solvers.trees.algorithms.agents.paths import NearLimit
from solvers.trees.mistakes import mistakes_on_paths
from solvers.trees.proof.agent_form import AgentForm
from solvers.trees.proof.polynomials import Steps, Terms, counterfactual_payoffs
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, is_sequential, node_weights

_FADING = 0.15  # the least decay of a mistake; at a triple root it is a third
_LEAST_LOG = -18  # of a probability that is played
_MOST_ENTRIES = 3 * 10**6  # of the program for the orders


class TrembleFinder:
    """It tries each limit once."""

    def __init__(self, game: SequenceForm, stays_near: bool) -> None:
        self._game, self._tried = game, set[bytes]()
        self._requirements = Requirements(stays_near=stays_near, is_rational=True)
        self.is_repeat = False  # the last point led to a limit that had been tried

    def trembles_near(self, point: NearLimit, start: Floats) -> Trembles | None:
        """They are checked. Newton's method begins at `start`, a behaviour near the point."""
        game, self.is_repeat = self._game, False
        is_mistake = (point.decays > _FADING) | (point.logs < _LEAST_LOG)
        if not (form := _leading_form(game, point, is_mistake)):
            return None
        behaviour = game.behaviour_of(np.where(is_mistake, 0, start))
        if (x := polished(form, form.profile(behaviour), may_add=False)) is None:
            return None
        self.is_repeat = (key := x.round(3).tobytes()) in self._tried
        self._tried.add(key)
        if self.is_repeat or not (proof := prove(form, x, self._requirements)):
            return None
        found = form.trembles(proof.flat)
        return found if is_sequential(game, proof.flat[: game.count], found) else None


def _leading_form(
    game: SequenceForm, point: NearLimit, is_mistake: np.ndarray
) -> "_TremblingForm | None":
    is_played_somewhere = np.bincount(game.move_sets, ~is_mistake[game.moves]) > 0
    if not (np.isfinite(point.decays).all() and is_played_somewhere.all()):
        return None
    can_occur = (game.node_reach(np.ones(game.count)) > 0).tolist()
    mistakes = mistakes_on_paths(game, is_mistake.tolist())
    ways = [{mistakes[node] for node in members if can_occur[node]} for members in game.members]
    if sum(map(len, ways)) * game.count > _MOST_ENTRIES:
        return None
    level, behind = _comparisons(ways, point.decays)
    if (orders := _whole_orders(level, behind, is_mistake)) is None:
        return None
    # The coefficients nearest to 1 that give the leading nodes their present beliefs.
    logs = np.linalg.lstsq(level, level @ point.logs, rcond=None)[0].astype(np.float64)
    if np.abs(logs).max() > -_LEAST_LOG:
        return None
    return _TremblingForm(game, orders, np.flatnonzero(level.any(axis=0)), logs)


def _comparisons(ways: list[set[frozenset[int]]], decays: Floats) -> tuple[Ints, Ints]:
    """`ways` has, for each set, the mistakes on the way to each of its nodes. A row is those of a
    node less those of the set's likeliest: first for the nodes that keep level with that one, and
    then for those that fall behind."""
    level, behind = list[Ints](), list[Ints]()
    for own in ways:
        check_cancelled()
        ranked = sorted((decays[[*way]].sum(), sorted(way)) for way in own)
        for decay, way in ranked[1:]:
            row = np.zeros(len(decays), np.int64)
            row[way] += 1
            row[ranked[0][1]] -= 1
            (level if decay < ranked[0][0] + _FADING else behind).append(row)
    return np.reshape(level, (-1, len(decays))), np.reshape(behind, (-1, len(decays)))


def _whole_orders(level: Ints, behind: Ints, is_mistake: np.ndarray) -> list[int] | None:
    model = new_model(is_mistake, np.where(is_mistake, INFINITY, 0), np.ones(len(is_mistake)))
    for rows, lower, upper in (level, 0, 0), (behind, 1, INFINITY):
        if len(rows):
            add_rows(model, lower, upper, (np.arange(len(is_mistake)), rows))
    model.run()
    if model.getModelStatus() != OPTIMAL:
        return None
    orders = [Fraction(order).limit_denominator(100) for order in model.getSolution().col_value]
    common = math.lcm(*(order.denominator for order in orders))
    return [int(order * common) for order in orders]


class _TremblingForm(AgentForm):
    """The agent form to leading order. The coefficient of each `varied` mistake is a constant times
    the first probability of a further agent, who has two actions and no payoffs."""

    def __init__(self, game: SequenceForm, orders: list[int], varied: Ints, logs: Floats) -> None:
        super().__init__(game)
        self._orders, self._varied = orders, varied
        self.count = game.count + 2 * len(varied)
        self._places = np.arange(game.count, self.count, 2)
        self.parts += [slice(at, at + 2) for at in self._places.tolist()]
        self._constants = np.ones(game.count)
        self._constants[varied] = 2 ** (1 + np.round(logs[varied] / np.log(2)))
        self._shares = np.exp(logs[varied]) / self._constants[varied]
        chances, by_node = node_weights(game, Trembles([mpq(1)] * game.count, orders))
        self._is_leading = np.zeros(len(game.nodes), bool)
        for members in game.members:
            least = min((by_node[node] for node in members if chances[node]), default=0)
            self._is_leading[members] = [by_node[node] == least for node in members]

    def profile(self, behaviour: Floats) -> Floats:
        return np.append(behaviour, np.column_stack([self._shares, 1 - self._shares]))

    def trembles(self, flat: Sequence[mpq]) -> Trembles:
        constants = map(mpq, self._constants.tolist())
        coefficients = [share or c for share, c in zip(flat, constants, strict=False)]
        for move, place in zip(self._varied.tolist(), self._places.tolist(), strict=True):
            coefficients[move] *= flat[place]
        return Trembles(coefficients, self._orders)

    @lazy
    def spans(self) -> list[mpq]:
        return AgentForm(self.game).spans + [mpq(1)] * len(self._varied)

    def linearised(self, x: Floats) -> tuple[Floats, Floats]:
        game, count = self.game, self.game.count
        coefficients = np.where(self._orders, self._constants, x[:count])
        coefficients[self._varied] *= x[self._places]
        weights = counterfactual_reach(game, game.steps(coefficients)) * self._is_leading
        found = NodePayoffs(game, game.leaf_payoffs.scaled, game.steps(x[:count]), weights)
        expected, jacobian = np.zeros(self.count), np.zeros((self.count, self.count))
        expected[:count] = found.expected / self.scales
        jacobian[:count, :count] = found.jacobian(False) / self.scales[:, None]
        jacobian[:, self._places] = jacobian[:, self._varied]
        return expected, jacobian / np.where(x, x, np.inf)

    def polynomials(self, flat: Sequence[mpq]) -> list[Terms]:
        game, after = self.game, self.steps_on_support(flat)
        places = dict(zip(self._varied.tolist(), self._places.tolist(), strict=True))
        moves = zip(game.arrivals.tolist(), after.monomials, strict=True)
        constants = [*map(mpq, self._constants.tolist())]
        for move, place in places.items():
            if not flat[place]:  # a monomial must hold no zero
                constants[move] = mpq()
        before = Steps(
            game.exact_steps(constants),
            [(places[move],) if move in places else monomial for move, monomial in moves],
        )
        terms = counterfactual_payoffs(game, before, after, self._is_leading.tolist())
        return terms + [{} for _ in range(self.count - game.count)]
