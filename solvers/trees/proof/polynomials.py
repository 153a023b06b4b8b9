"""The agent form's payoffs on one support, as exact polynomials in the probabilities that vary."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.n_player.ideals import Polynomial
from solvers.n_player.multilinear import Direction, Multilinear, Tie
from solvers.trees.nodes import LEAF
from solvers.trees.sequences import SequenceForm

Monomial = tuple[int, ...]  # places in a profile, whose probabilities are multiplied
Terms = dict[Monomial, mpq]
_MOST_TERMS = 50_000  # of one payoff; each operation on it is one call that cannot be interrupted
_ZERO, _ONE = mpq(0), mpq(1)


class Steps(NamedTuple):
    """The chance of the move to each node is a constant times a monomial."""

    constants: Sequence[mpq]
    monomials: Sequence[Monomial]


def counterfactual_payoffs(
    game: SequenceForm, before: Steps, after: Steps, is_counted: Sequence[bool]
) -> list[Terms]:
    """By sequence: what its last move earns, summed over the counted nodes of its set. A node
    weighs as much as the steps `before` it, leaving out the player's own. Play goes on by the steps
    `after`."""
    nodes, payoffs = game.nodes, [Terms() for _ in range(game.count)]
    children, starts = nodes.children.tolist(), nodes.child_starts.tolist()
    movers, moves = nodes.movers.tolist(), game.arrivals.tolist()
    leaf_numbers = (np.cumsum(nodes.sets == LEAF) - 1).tolist()
    for player, paid in enumerate(game.leaf_payoffs.exact.T):
        waiting: list[tuple[int, mpq, Monomial, Terms | None]] = [(0, _ONE, (), None)]
        while waiting:
            node, chance, monomial, terms = waiting.pop()
            if not (below := children[starts[node] : starts[node + 1]]):
                if terms is not None:
                    terms[monomial] = terms.get(monomial, _ZERO) + chance * paid[leaf_numbers[node]]
                continue
            check_cancelled()
            if terms is None and movers[node] == player:
                waiting += ((child, chance, monomial, None) for child in below)
                if is_counted[node]:
                    waiting += ((child, chance, monomial, payoffs[moves[child]]) for child in below)
                continue
            constants, monomials = before if terms is None else after
            for child in below:
                if constant := constants[child]:
                    waiting.append((child, chance * constant, monomial + monomials[child], terms))
    return payoffs


class AgentPoint:
    """A `Point`, from the polynomials of its support."""

    def __init__(
        self, form: Multilinear, flat: Sequence[mpq], supports: list[list[int]], terms: list[Terms]
    ) -> None:
        self._form, self._flat, self.supports, self._terms = form, flat, supports, terms

    def expected_payoffs(self, agent: int) -> tuple[list[mpq], int]:
        return [_value(terms, self._flat) for terms in self._terms[self._form.parts[agent]]], 1

    def _gap(self, tie: Tie) -> Terms:
        """Over its agent's span."""
        check_cancelled()
        start, span = self._form.parts[tie[0]].start, self._form.spans[tie[0]]
        one, other = self._terms[start + tie[1]], self._terms[start + tie[2]]
        gaps = ((m, one.get(m, _ZERO) - other.get(m, _ZERO)) for m in one | other)
        return {monomial: gap / span for monomial, gap in gaps if gap}

    def gaps(self, ties: list[Tie]) -> Floats:
        return np.array([float(_value(self._gap(tie), self._flat)) for tie in ties])

    def tie_equations(self, ties: list[Tie], directions: list[Direction]) -> np.ndarray:
        rows = np.empty((len(ties), 1 + len(directions)), object)
        for row, gap in zip(rows, map(self._gap, ties), strict=True):
            gradient = _gradient(gap, self._flat)
            row[0] = _value(gap, self._flat)
            for column, direction in enumerate(directions, 1):
                row[column] = sum(gradient.get(at, _ZERO) * rate for at, rate in direction.items())
        return rows

    def gap_polynomials(self, flat: list[Polynomial]) -> Callable[[Tie], Polynomial] | None:
        def gap(tie: Tie) -> Polynomial:
            total = 0 * flat[0]
            for monomial, coefficient in self._gap(tie).items():
                check_cancelled()
                product = math.prod((flat[at] for at in monomial), start=flat[0] ** 0)
                total += product * int(coefficient.numerator) / int(coefficient.denominator)
            return total

        def expanded_size(terms: Terms) -> int:
            return sum(math.prod(len(flat[at]) for at in monomial) for monomial in terms)

        return gap if max(map(expanded_size, self._terms)) <= _MOST_TERMS else None


def _value(terms: Terms, flat: Sequence[mpq]) -> Any:
    check_cancelled()
    products = (math.prod(map(flat.__getitem__, m), start=c) for m, c in terms.items())
    return sum(products, _ZERO)


def _gradient(terms: Terms, flat: Sequence[mpq]) -> dict[int, mpq]:
    """No probability of a monomial is zero, and with perfect recall none is there twice."""
    gradient: dict[int, mpq] = {}
    for monomial, coefficient in terms.items():
        product = math.prod(map(flat.__getitem__, monomial), start=coefficient)
        for at in monomial:
            gradient[at] = gradient.get(at, _ZERO) + product
    return {at: total / flat[at] for at, total in gradient.items()}
