"""Logit paths of the agent form from given priors, followed in plain floats."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.bimatrix.algorithms.logit.branch import Branch, BranchLost
from solvers.bimatrix.algorithms.logit.numbers import FLOAT_BITS, Doubles
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.symmetries import Quotient
from solvers.trees.agent_payoffs import agents_of
from solvers.trees.algorithms.agents.equations import AgentEquations
from solvers.trees.sequences import SequenceForm

_FIRST_TRY, _BETWEEN_TRIES, _LAST_TRY = 1e3, 20, 1e9  # λ, for payoffs from 0 to 1
_MOST_STEPS = 300  # and some more for each sequence


class NearLimit(NamedTuple):
    """A late point of a path, by sequence."""

    logs: Floats  # of the probabilities
    decays: Floats  # each probability falls like λ to the minus this


def near_limit(branch: Branch, quotient: Quotient) -> NearLimit:
    logs, tangent = (np.array(vector, np.float64) for vector in branch.point[:2])
    with np.errstate(all="ignore"):
        decays = -tangent[:-1] * (logs[-1] / tangent[-1])
    own, sides = logs[:-1], np.repeat(range(len(quotient.counts)), quotient.counts)
    own = own - np.logaddexp.reduceat(own, quotient.starts)[sides]
    decays -= np.add.reduceat(np.exp(own) * decays, quotient.starts)[sides]
    return NearLimit(own[quotient.classes] - np.log(quotient.copies), decays[quotient.classes])


def step_cost(game: SequenceForm) -> int:
    """Estimated nanoseconds."""
    return 1_500_000 + 400 * len(game.nodes) + 150 * game.count**2 + game.count**3 // 8


def follow(game: SequenceForm, prior: Floats) -> Iterator[NearLimit | None]:
    """Yield at each step, and a point whenever λ has grown enough to try it. A path that needs
    longer floats is given up, since one from another prior seldom does."""
    quotient = Quotient(agents_of(game), [*range(game.count)])

    def equations(numbers: Doubles) -> AgentEquations:
        if numbers.bits > FLOAT_BITS:
            raise BranchLost
        built = AgentEquations(game, game.leaf_payoffs.scaled, quotient, numbers)
        built.log_sizes = np.log(prior)
        return built

    branch, try_at = Branch(equations, 1), _FIRST_TRY
    with contextlib.suppress(BranchLost, np.linalg.LinAlgError):
        for _ in range(_MOST_STEPS + 5 * game.count):
            branch.advance()
            if (precision := branch.point.precision) > _LAST_TRY:
                break
            is_due = precision > try_at
            try_at = _BETWEEN_TRIES * precision if is_due else try_at
            yield near_limit(branch, quotient) if is_due else None
    yield near_limit(branch, quotient)
