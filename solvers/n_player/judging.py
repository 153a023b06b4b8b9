"""From strategies of three or more players to a profile, with its measures and its proof."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import RADIUS, Candidate, Flat, Verdict
from solvers.core.layout import Layout
from solvers.core.measures import Unit, exact_profile, float_profile
from solvers.core.profile import Profile
from solvers.core.rationals import Weights, probabilities
from solvers.core.strategies import as_rescaled, read_strategy
from solvers.kernels.arrays import Floats
from solvers.n_player.checker import Box, holds_equilibrium, regrets_of
from solvers.n_player.game import NPlayerGame, tensors_of
from solvers.n_player.strategies import mixes_in
from solvers.n_player.tensors import PayoffTensors
from solvers.n_player.trembles import Marker
from solvers.n_player.undominated import doubts_about, with_trembles


class Refined(NamedTuple):
    """Evidence that an equilibrium is undominated."""

    proved: Profile  # by `profile_of`
    trembles: dict[int, Weights]  # for each player whose strategy is in doubt


class NPlayerLayout(Layout):
    def __init__(self, names: Mapping[str, Any], parts: list[slice]) -> None:
        super().__init__(names)
        self._parts = parts

    def nested(self, flat: list[Any]) -> list[Any]:
        return [flat[part] for part in self._parts]


def _layout_of(game: NPlayerGame) -> NPlayerLayout:
    names = {name: getattr(game, name) for name in ("form", "minimize", "players", "labels")}
    return NPlayerLayout(names, tensors_of(game).parts)


def float_regrets(tensors: PayoffTensors, x: Floats, expected: Floats) -> Floats:
    rows = []
    for part in tensors.parts:
        shortfalls, mix = expected[part].max() - expected[part], x[part]
        played = shortfalls[mix > 0]
        rows.append((mix @ expected[part] - 1, mix @ shortfalls, played.max(), played.sum()))
    return np.array(rows)


def _proved_radius(tensors: PayoffTensors, flat: list[mpq], box: Box | None) -> mpq:
    if box and box.centre == flat and box.radius <= RADIUS and holds_equilibrium(tensors, box):
        return box.radius
    return mpq()


def profile_of(game: NPlayerGame, candidate: Candidate[Flat, Box]) -> Profile:
    (flat, found_by, box), tensors, layout = candidate, tensors_of(game), _layout_of(game)
    if isinstance(flat, np.ndarray):
        found = float_regrets(tensors, flat, tensors.linearised(flat)[0])
        ranges = [(table.low, table.span) for table in tensors.tables]
        return float_profile(layout, flat, found_by, found, ranges, tensors.sign, undominated=False)

    def units() -> list[Unit]:
        return [(tensors.tables[p].low, tensors.spans[p]) for p in tensors.players]

    regrets, radius = regrets_of(tensors, flat), _proved_radius(tensors, flat, box)
    profile = exact_profile(layout, flat, found_by, regrets, radius, units, tensors.sign)
    vars(profile)["undominated"] = profile.certified and not doubts_about(tensors, profile)
    return profile


def judge(
    game: NPlayerGame, candidate: Candidate[Flat, Any], arithmetic: str, best: Profile | None
) -> Iterator[Verdict]:
    if isinstance(candidate.evidence, Refined):
        profile = with_trembles(tensors_of(game), *candidate.evidence)
    else:
        profile = profile_of(game, candidate)
    yield Verdict(profile, profile.certified)


def uniform_profile(game: NPlayerGame) -> Profile:
    tensors, flat = tensors_of(game), np.repeat(1 / np.array(game.shape), game.shape)
    if not (measured := tensors.uniform_expected_payoffs()):
        return profile_of(game, Candidate(flat, "uniform"))
    found = float_regrets(tensors, flat, measured[0])
    return float_profile(
        _layout_of(game), flat, "uniform", found, measured[1], tensors.sign, undominated=False
    )


def verify(game: NPlayerGame, strategies: Any) -> Profile:
    flat, rescaled = list[mpq](), []
    mixes = mixes_in(game, strategies, ["strategies"])
    for (name, mix, pointer), count in zip(mixes, game.shape, strict=True):
        weights, sums_to_one = read_strategy(name, mix, count, "action", pointer)
        flat += probabilities(weights)
        if not sums_to_one:
            rescaled.append(name)
    profile = profile_of(game, Candidate(flat, "caller"))
    return as_rescaled(profile, rescaled, undominated=False) if rescaled else Marker(game)(profile)
