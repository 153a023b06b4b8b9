"""Games of three or more players, from their definitions. `size` is each player's actions."""

import numpy as np

from solvers.core.errors import InvalidInput
from solvers.core.limits import DEFAULT_LIMITS
from solvers.engine.search import seeded
from solvers.n_player.game import NPlayerGame


def _shape(size: int, players: int) -> tuple[int, ...]:
    if size < 1 or players < 3:
        raise InvalidInput(f"size is {size} and players {players}; they should be at least 1 and 3")
    DEFAULT_LIMITS.check_players(players)
    DEFAULT_LIMITS.check_actions((size,) * players)
    return (size,) * players


def covariant_crowd(
    size: int, seed: int = 0, r: float | None = None, players: int = 3
) -> NPlayerGame:
    """Standard normal payoffs, with the correlation `r` between any two players'. The least it can
    be is -1 / (players - 1), and by default it is three quarters of that, where games are hard."""
    shape, least = _shape(size, players), -1 / (players - 1)
    r = 0.75 * least if r is None else r
    if not least <= r <= 1:
        raise InvalidInput(f"r is {r}; for {players} players it lies between {least:.3g} and 1")
    noise = seeded(seed).standard_normal((players, *shape))
    mean = noise.mean(axis=0)
    return NPlayerGame((1 - r) ** 0.5 * (noise - mean) + max(1 - r / least, 0) ** 0.5 * mean)


def cournot(size: int, seed: int = 0, players: int = 3) -> NPlayerGame:
    """Each firm makes 0 to `size` - 1 units at a cost of its own, and pays a fee if it makes any.
    The price falls by 1 with each unit."""
    made, rng = np.indices(_shape(size, players)), seeded(seed)
    costs, fee = rng.integers(1 + size // 2, size=(players, *[1] * players)), rng.integers(1 + size)
    price = np.maximum(2 * size - made.sum(axis=0), 0)
    firms, units = [f"Firm {at + 1}" for at in range(players)], [*map(str, range(size))]
    return NPlayerGame(made * (price - costs) - fee * (made > 0), firms, [units] * players)


def lowest_unique_bid(size: int, seed: int = 0, players: int = 3) -> NPlayerGame:
    """Each names a number from 1 to `size`. The lowest that only one has named wins 1."""
    bids = np.indices(_shape(size, players))
    unique = np.where(np.array([(bids == own).sum(axis=0) for own in bids]) == 1, bids, size)
    wins = (unique == unique.min(axis=0)) & (unique < size)
    return NPlayerGame(wins.astype(int), labels=[[str(bid + 1) for bid in range(size)]] * players)
