"""What a profile of many players is worth."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from gmpy2 import mpq

from solvers.games.any_game import Decision
from solvers.games.general_profile import GeneralProfile
from solvers.games.n_player.game import NPlayerGame, sides_of
from solvers.games.n_player.sides import Sides
from solvers.games.profile import Profile, probabilities
from solvers.kernels.arrays import Floats
from solvers.proof.general import RADIUS, Offer, Unit, exact_profile, float_profile
from solvers.proof.judging import Verdict
from solvers.proof.n_player.checker import holds_equilibrium, standings
from solvers.proof.verification import as_rescaled, listed_as, read_strategy


class NPlayerLayout:
    def __init__(self, game: NPlayerGame) -> None:
        self.players, self._parts = game.players, sides_of(game).parts
        self.decisions: list[list[Decision]] = [[("", own or ())] for own in game.labels]

    def by_decision(self, flat: list[Any]) -> list[list[list[Any]]]:
        return [[flat[part]] for part in self._parts]

    def as_shown(self, by_decision: list[Any]) -> list[Any]:
        return [own for (own,) in by_decision]

    def reach(self, flat: Floats) -> None:
        return None


def float_standings(sides: Sides, x: Floats, earnings: Floats) -> Floats:
    rows = []
    for part in sides.parts:
        shortfalls, mix = earnings[part].max() - earnings[part], x[part]
        played = shortfalls[mix > 0]
        rows.append((mix @ earnings[part] - 1, mix @ shortfalls, played.max(), played.sum()))
    return np.array(rows)


def _proved_radius(sides: Sides, offer: Offer) -> mpq:
    box = offer.evidence
    is_proved = (
        box and box.centre == offer.flat and box.radius <= RADIUS and holds_equilibrium(sides, box)
    )
    return box.radius if is_proved else mpq()


def profile_of(game: NPlayerGame, offer: Offer) -> GeneralProfile:
    sides, layout = sides_of(game), NPlayerLayout(game)

    def units() -> list[Unit]:
        return [(table.low, table.span or mpq(1)) for table in sides.tables]

    if not isinstance(offer.flat, np.ndarray):
        players, radius = standings(sides, offer.flat), _proved_radius(sides, offer)
        return exact_profile(layout, offer, players, radius, units, sides.sign)
    found = float_standings(sides, offer.flat, sides.linearised(offer.flat)[0])
    return float_profile(
        layout, offer, found, [(table.low, table.span) for table in sides.tables], sides.sign
    )


def judge_n_player(
    game: NPlayerGame, offer: Offer, arithmetic: str, best: Any
) -> Iterator[Verdict]:
    profile = profile_of(game, offer)
    yield Verdict(cast(Profile, profile), profile.certified)


def uniform_mixes(game: NPlayerGame) -> GeneralProfile:
    sides, offer = sides_of(game), Offer(np.repeat(1 / np.array(game.shape), game.shape), "uniform")
    if not (measured := sides.earnings_at_even_play()):
        return profile_of(game, offer)
    found = float_standings(sides, offer.flat, measured[0])
    return float_profile(NPlayerLayout(game), offer, found, measured[1], sides.sign)


def verify_mixes(game: NPlayerGame, strategies: Any) -> GeneralProfile:
    flat, rescaled = list[mpq](), []
    mixes = listed_as("strategies", strategies, game.players, "player", "/strategies")
    for player, (mix, labels, count) in enumerate(zip(mixes, game.labels, game.shape, strict=True)):
        name, pointer = f"strategies[{player}]", f"/strategies/{player}"
        mix = listed_as(name, mix, labels or [*map(str, range(count))], "action", pointer, absent=0)
        weights, sums_to_one = read_strategy(name, mix, count, "action", pointer)
        flat += probabilities(weights)
        rescaled += [name] * (not sums_to_one)
    profile = profile_of(game, Offer(flat, "caller"))
    return as_rescaled(profile, rescaled, radius=None) if rescaled else profile
