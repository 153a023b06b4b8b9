"""Textbook models on a grid, computed in floats as a user would.

Each takes a rough number of actions and a NumPy generator, and returns A and B.
"""

import numpy as np


def _grid(size, low=0.0, high=1.0):
    """The row player's action as a column, and the column player's as a row."""
    points = np.linspace(low, high, size)
    return points[:, None], points[None, :]


def _beats(one, other):
    return (1 + np.sign(one - other)) / 2


def ranking(size, rng):
    """Goldberg, Goldberg, Krysta and Ventre: effort buys score, and the higher score wins."""
    scores = rng.integers(1, 11, (2, size)).cumsum(axis=1)
    costs = np.zeros((2, size))
    costs[:, 1:] = rng.integers(1, 11, (2, size - 1)).cumsum(axis=1) / (10 * size)
    won = _beats(scores[0][:, None], scores[1])
    return won - costs[0][:, None], 1 - won - costs[1]


def sales(size, rng):
    """Varian: each shop has loyal customers, and the cheaper also gets the shoppers."""
    p, q = _grid(size, 0.1, 1)
    loyal, shoppers = rng.uniform(0.1, 0.3, 2), rng.uniform(0.3, 0.6)
    return p * (loyal[0] + shoppers * _beats(q, p)), q * (loyal[1] + shoppers * _beats(p, q))


def patent_race(size, rng):
    """The larger investment takes the patent, at a quadratic cost."""
    x, y = _grid(size)
    prizes = rng.uniform(0.6, 1, 2)
    return prizes[0] * _beats(x, y) - x**2, prizes[1] * _beats(y, x) - y**2


def attrition(size, rng):
    """Both pay until one concedes, and the prize is discounted."""
    s, t = _grid(size, 0, 3)
    end, values = np.minimum(s, t), rng.uniform(0.5, 1.5, 2)
    prize = np.exp(-0.1 * end)
    return values[0] * prize * _beats(s, t) - end, values[1] * prize * _beats(t, s) - end


def cournot(size, rng):
    x, y = _grid(size, 0.01, 1)
    price, costs = (x + y) ** -rng.uniform(0.5, 0.9), rng.uniform(0.7, 1, 2)
    return x * (price - costs[0]), y * (price - costs[1])


def hotelling_prices(size, rng):
    """Shops so close together that undercutting takes the whole street."""
    p, q = _grid(size, 0, 1.5)
    left, right = rng.uniform(0.3, 0.45), rng.uniform(0.55, 0.7)
    share = np.where(np.abs(p - q) <= right - left, (left + right + q - p) / 2, q > p)
    return p * share, q * (1 - share)


def electoral_advantage(size, rng):
    """Aragones and Palfrey: the favourite copies the other's platform, who runs from it."""
    x, y = _grid(size)
    median = rng.uniform(0.4, 0.6)
    nearer = (y - median) ** 2 - (x - median) ** 2 + rng.uniform(0.01, 0.03)
    won = 1 / (1 + np.exp(-nearer / (0.3 * np.abs(x - y) + 0.01)))
    return won, 1 - won


def noisy_duel(size, rng):
    s, t = _grid(size)
    hit, be_hit = s ** rng.uniform(0.8, 1.5), t ** rng.uniform(0.8, 1.5)
    a = np.where(s < t, 2 * hit - 1, np.where(s > t, 1 - 2 * be_hit, hit - be_hit))
    return a, -a


def pursuit_on_a_circle(size, rng):
    x, y = _grid(size, 0, 2 * np.pi * (1 - 1 / size))
    a = np.cos(x - y) + rng.uniform(0.2, 0.6) * np.cos(2 * (x - y))
    return a, -a


def search_on_a_line(size, rng):
    """The searcher pays the distance, and the hider prefers the middle."""
    x, y = _grid(size)
    missed = 1 - np.exp(-np.abs(x - y) / rng.uniform(0.1, 0.3))
    return -missed, missed - rng.uniform(0.1, 0.5) * (y - 0.5) ** 2


def inspection_timing(size, rng):
    """A violation does harm until the next inspection, or until the end."""
    inspected, violated = _grid(size)
    undetected = np.where(inspected >= violated, inspected - violated, 1 - violated)
    return -undetected - rng.uniform(0, 0.1) * inspected, undetected * rng.uniform(0.5, 2)


def security(size, rng):
    """One guard and one attacker among targets of different worth."""
    worth, loot, caught = rng.uniform(1, 10, (3, size))
    guarded = np.eye(size) * rng.uniform(0.6, 0.95)
    return -(1 - guarded) * worth, (1 - guarded) * loot - guarded * caught / 10


def lottery_blotto(size, rng):
    """Friedman: three markets, each shared in proportion to spending."""
    budget = int((2 * size) ** 0.5) - 1
    splits = [(i, j, budget - i - j) for i in range(budget + 1) for j in range(budget + 1 - i)]
    effort = (np.array(splits) + 0.1) ** rng.uniform(2, 4)
    shares = effort[:, None] / (effort[:, None] + effort[None])
    return shares @ rng.uniform(1, 2, 3), (1 - shares) @ rng.uniform(1, 2, 3)


def cyclic_ratings(size, rng):
    """Win rates from styles on a circle, with no skill at all."""
    style = rng.uniform(0, 2 * np.pi, size)
    won = 0.5 + 0.4 * np.sin(style[:, None] - style)
    return won, won.T


def similarities(size, rng):
    """One gains by how alike two vectors of 8 features are, and the other loses a third of that."""
    alike = rng.normal(size=(size, 8)) @ rng.normal(size=(8, size))
    return alike, -alike / 3


def noisy_repeats(size, rng):
    """A third as many real actions, each computed several times with different rounding."""
    a, noise = rng.normal(size=(2, 1 + size // 3, 1 + size // 3))
    cells = np.ix_(*rng.integers(len(a), size=(2, size)))
    return tuple(m[cells] * (1 + 2e-16 * rng.normal(size=(size, size))) for m in (a, noise / 2 - a))


def smooth_landscape(size, rng):
    """Opposed payoffs, each a random smooth function of both actions."""
    waves = np.cos(np.outer(np.linspace(0, np.pi, size), np.arange(12))) / (1 + np.arange(12))
    a, noise = (waves @ rng.normal(size=(12, 12)) @ waves.T for _ in range(2))
    return a, 0.5 * noise - a


MODELS = [
    ranking,
    sales,
    patent_race,
    attrition,
    cournot,
    hotelling_prices,
    electoral_advantage,
    noisy_duel,
    pursuit_on_a_circle,
    search_on_a_line,
    inspection_timing,
    security,
    lottery_blotto,
    cyclic_ratings,
    similarities,
    noisy_repeats,
    smooth_landscape,
]
