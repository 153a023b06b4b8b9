"""Equilibria beside those of a game in which each player partly expects mistakes.

That is a game near the end of the tracing procedure (Harsanyi, 1975). Its equilibria play only best
replies to a fully mixed belief. So an equilibrium of the true game that keeps to their supports is
undominated.
"""

import math
from collections.abc import Iterator

import numpy as np

from solvers.bimatrix.trembles import Spend
from solvers.core.candidate import Candidate
from solvers.core.number_array import Numbers
from solvers.core.payoffs import joint
from solvers.engine.search import seeded
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.paths import Paths
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.tensors import PayoffTensors

_MISTAKES = (1e-2, 1e-3, 1e-1, 1e-4)  # the share of a payoff that comes from them, tried in turn
_LEAST_STEPS = 500
_PROOF_NS, _PAYOFF_NS = 10**6, 30


def near_perturbed(
    finisher: Finisher, kept: list[Ints], seed: int, number: int, spend: Spend
) -> Iterator[Candidate | None]:
    """Follow one path of the perturbed game of this number. Yields None between its turns."""
    spend(_PROOF_NS + _PAYOFF_NS * len(kept) * math.prod(map(len, kept)))
    rng, share = seeded(seed, 5, number), _MISTAKES[number % len(_MISTAKES)]
    tensors = _with_mistakes(finisher.tensors, kept, share, rng, finisher.requirements.is_symmetric)
    nearby = _NearbyFinisher(finisher, tensors, kept)
    path = Paths(tensors, seed + number, True, nearby, lambda x: x)
    most_steps = (_LEAST_STEPS + 10 * tensors.count) * (1 + number)  # a path can go in circles
    while path.number == 1 and path.steps < most_steps and not nearby.has_ended:
        candidates = path.advance(most_steps - path.steps)
        if nearby.has_ended:
            yield from candidates
        spend(path.last_cost)
        yield None


def _with_mistakes(
    tensors: PayoffTensors,
    kept: list[Ints],
    share: float,
    rng: np.random.Generator,
    is_symmetric: bool,
) -> PayoffTensors:
    """The game of the kept actions. Each earns a little more, by how it does against a random
    belief over all of the others' joint actions."""
    payoffs, bonuses = np.empty((len(kept), *map(len, kept))), list[Floats]()
    for player, table in enumerate(tensors.tables):
        check_cancelled()
        belief = rng.uniform(0.2, 1, table.opponent_actions)
        expected = (belief @ table.scaled)[kept[player]] / belief.sum()
        bonuses.append(share * (expected - expected.min()) / max(np.ptp(expected), 1e-9))
        rows, own = joint(tensors.shape, kept, player), np.moveaxis(payoffs[player], player, -1)
        block = np.empty((len(rows), len(kept[player])))
        for some in in_blocks(*block.shape):
            block[some] = table.scaled[rows[some]][:, kept[player]]
        own[...] = (block + bonuses[0 if is_symmetric else player]).reshape(own.shape)
    return PayoffTensors(Numbers(payoffs))


class _NearbyFinisher(Finisher):
    """Settles on an equilibrium of a perturbed game, and goes on to one of the true game."""

    def __init__(self, whole: Finisher, perturbed: PayoffTensors, kept: list[Ints]) -> None:
        super().__init__(perturbed, whole.requirements)
        self._whole, self.has_ended = whole, False
        parts = whole.tensors.parts
        self._places = np.concatenate([p.start + own for p, own in zip(parts, kept, strict=True)])

    def candidates(self, x: Floats, found_by: str) -> list[Candidate]:
        x = np.tile(x, len(self.tensors.shape)) if self.requirements.is_symmetric else x
        if (point := polished(self.tensors, x)) is None:
            return []
        whole = np.zeros(self._whole.tensors.count)
        whole[self._places], self.has_ended = point, True
        return self._whole.candidates(whole, "refine")
