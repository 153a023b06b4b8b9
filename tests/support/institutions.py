"""Votes, markets and auctions, each with the actions that a sensible player might take in it."""

from fractions import Fraction

import numpy as np

# All three want a motion passed, which takes two votes. Yet if all vote no, none gains alone.
UNANIMOUS = {
    "payoffs": [(np.indices((2, 2, 2)).sum(axis=0) >= 2).astype(int).tolist()] * 3,
    "labels": [["no", "yes"]] * 3,
}


def _tabulated(shape, paid):
    payoffs = np.empty((len(shape), *shape), object)
    for actions in np.ndindex(shape):
        payoffs[:, *actions] = paid(actions)
    return payoffs


def _chances(scores, order, rule):
    """Of each contender winning, if the highest score does. Ties go by lot, or in a fixed order."""
    top = [at for at in order if scores[at] == max(scores)]
    top = top if rule == "lot" else top[:1]
    return [Fraction(at in top, len(top)) for at in range(len(scores))]


def vote(rng, voters, candidates, rule):
    """By plurality. With two candidates that is majority, and each should vote sincerely."""
    worth = [rng.choice(20, candidates, replace=False).tolist() for _ in range(voters)]
    order = rng.permutation(candidates).tolist()

    def paid(ballots):
        chances = _chances([*map(ballots.count, range(candidates))], order, rule)
        return [np.dot(chances, own) for own in worth]

    sensible = [{*range(candidates)} - {int(np.argmin(own))} for own in worth]
    return _tabulated((candidates,) * voters, paid), sensible


def bertrand(rng, firms, prices, rule):
    """The cheapest sells to a falling demand. A price at or below cost can never earn anything."""
    costs, order = rng.integers(prices - 3, size=firms).tolist(), rng.permutation(firms).tolist()

    def paid(asked):
        shares = _chances([-price for price in asked], order, rule)
        return [
            s * (p - c) * (prices + 1 - p) for s, p, c in zip(shares, asked, costs, strict=True)
        ]

    return _tabulated((prices,) * firms, paid), [{*range(cost + 1, prices)} for cost in costs]


def second_price(rng, bidders, bids, rule):
    """Bidding one's value is weakly dominant. One step off it can be as good, by the tie rule."""
    values, order = rng.integers(bids, size=bidders).tolist(), rng.permutation(bidders).tolist()

    def paid(offers):
        chances = _chances(offers, order, rule)
        return [c * (value - sorted(offers)[-2]) for c, value in zip(chances, values, strict=True)]

    sensible = [{value} if rule == "lot" else {value - 1, value, value + 1} for value in values]
    return _tabulated((bids,) * bidders, paid), sensible


def shuffled(rng, payoffs, sensible):
    """With each player's actions in another order."""
    orders = [rng.permutation(count).tolist() for count in payoffs.shape[1:]]
    moved = [
        {new for new, old in enumerate(order) if old in own}
        for order, own in zip(orders, sensible, strict=True)
    ]
    return payoffs[np.ix_(range(len(orders)), *orders)], moved
