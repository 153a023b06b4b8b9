"""What a profile of many players is worth."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import RADIUS, Candidate, Flat, Verdict
from solvers.core.layout import Layout
from solvers.core.measures import Unit, exact_profile, float_profile
from solvers.core.profile import Profile
from solvers.core.rationals import probabilities
from solvers.core.strategies import as_rescaled, listed_as, read_strategy
from solvers.kernels.arrays import Floats
from solvers.n_player.checker import Box, holds_equilibrium, standings
from solvers.n_player.game import NPlayerGame, sides_of
from solvers.n_player.tensors import Sides


class NPlayerLayout(Layout):
    def __init__(self, names: Mapping[str, Any], parts: list[slice]) -> None:
        super().__init__(names)
        self._parts = parts

    def nested(self, flat: list[Any]) -> list[Any]:
        return [flat[part] for part in self._parts]


def _layout_of(game: NPlayerGame) -> NPlayerLayout:
    names = {name: getattr(game, name) for name in ("form", "minimize", "players", "labels")}
    return NPlayerLayout(names, sides_of(game).parts)


def float_standings(sides: Sides, x: Floats, earnings: Floats) -> Floats:
    rows = []
    for part in sides.parts:
        shortfalls, mix = earnings[part].max() - earnings[part], x[part]
        played = shortfalls[mix > 0]
        rows.append((mix @ earnings[part] - 1, mix @ shortfalls, played.max(), played.sum()))
    return np.array(rows)


def _proved_radius(sides: Sides, flat: list[mpq], box: Box | None) -> mpq:
    if box and box.centre == flat and box.radius <= RADIUS and holds_equilibrium(sides, box):
        return box.radius
    return mpq()


def profile_of(game: NPlayerGame, candidate: Candidate[Flat, Box]) -> Profile:
    (flat, found_by, box), sides, layout = candidate, sides_of(game), _layout_of(game)
    if isinstance(flat, np.ndarray):
        found = float_standings(sides, flat, sides.linearised(flat)[0])
        ranges = [(table.low, table.span) for table in sides.tables]
        return float_profile(layout, flat, found_by, found, ranges, sides.sign)

    def units() -> list[Unit]:
        return [(table.low, table.span or mpq(1)) for table in sides.tables]

    players, radius = standings(sides, flat), _proved_radius(sides, flat, box)
    return exact_profile(layout, flat, found_by, players, radius, units, sides.sign)


def judge(
    game: NPlayerGame, candidate: Candidate[Flat, Box], arithmetic: str, best: Profile | None
) -> Iterator[Verdict]:
    profile = profile_of(game, candidate)
    yield Verdict(profile, profile.certified)


def uniform_profile(game: NPlayerGame) -> Profile:
    sides, flat = sides_of(game), np.repeat(1 / np.array(game.shape), game.shape)
    if not (measured := sides.earnings_at_even_play()):
        return profile_of(game, Candidate(flat, "uniform"))
    found = float_standings(sides, flat, measured[0])
    return float_profile(_layout_of(game), flat, "uniform", found, measured[1], sides.sign)


def verify(game: NPlayerGame, strategies: Any) -> Profile:
    flat, rescaled = list[mpq](), []
    mixes = listed_as("strategies", strategies, game.players, "player", "/strategies")
    for player, (mix, labels, count) in enumerate(zip(mixes, game.labels, game.shape, strict=True)):
        name, pointer = f"strategies[{player}]", f"/strategies/{player}"
        mix = listed_as(name, mix, labels or [*map(str, range(count))], "action", pointer, absent=0)
        weights, sums_to_one = read_strategy(name, mix, count, "action", pointer)
        flat += probabilities(weights)
        if not sums_to_one:
            rescaled.append(name)
    profile = profile_of(game, Candidate(flat, "caller"))
    return as_rescaled(profile, rescaled) if rescaled else profile
