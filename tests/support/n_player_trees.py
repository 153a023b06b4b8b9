"""Trees of three or more players, from their rules, as JSON."""

import itertools
from fractions import Fraction

import numpy as np

from tests.support.trees import move

# Selten (1975). Down, across, left is an equilibrium only because the second never has to move.
HORSE = {
    "players": ["First", "Second", "Third"],
    "tree": move(
        0,
        down=move(2, "called", left=(3, 2, 2), right=(0, 0, 0)),
        across=move(1, down=move(2, "called", left=(4, 4, 0), right=(0, 0, 1)), across=(1, 1, 1)),
    ),
}


def _document(players, root):
    return {"players": [f"P{p}" for p in range(players)], "tree": root}


def _chance(weights, then):
    total = sum(weights.values())
    children = [
        {"action": str(outcome), "probability": f"{weight}/{total}"} | then(outcome)
        for outcome, weight in weights.items()
    ]
    return {"player": "chance", "children": children}


def _choice(player, known, actions, then):
    children = [{"action": str(action)} | then(action) for action in actions]
    return {"player": player, "infoset": str(known), "children": children}


def private_types(types, actions, pay, is_public=False, weights=None):
    """Each player learns its own type and then moves, in sight of the later ones if `is_public`.
    `types` has a list for each player, and `pay(types, actions)` gives the payoffs."""

    def play(own, moves):
        if (player := len(moves)) == len(types):
            return {"payoffs": [str(payoff) for payoff in pay(own, moves)]}
        known = (own[player], moves) if is_public else own[player]
        return _choice(player, known, actions, lambda action: play(own, (*moves, action)))

    deals = {own: weights(own) if weights else 1 for own in itertools.product(*types)}
    return _document(len(types), _chance(deals, lambda own: play(own, ())))


def auction(bidders, values, price, lowest=1, bids=None):
    """Sealed bids, with ties drawn by lot. The winner pays the `price`-th highest bid."""

    def pay(own, made):
        top, paid = max(made), sorted(made)[-price]
        share = Fraction(1, made.count(top))
        return [share * (value - paid) * (bid == top) for value, bid in zip(own, made, strict=True)]

    levels = range(lowest, lowest + values)
    return private_types([levels] * bidders, bids or levels, pay)


def vote(rankings, options, is_public, quota=None):
    """`rankings` has each voter's possible types, and a type is what each option is worth to it.
    The most votes win, and the first option wins a tie, or if no other gets the `quota`."""

    def pay(own, votes):
        winner = max(sorted(options), key=votes.count)
        if quota:
            winner = int(votes.count(1) >= quota)
        return [worth[winner] for worth in own]

    return private_types(rankings, options, pay, is_public)


def bertrand(costs, prices):
    """The cheapest firms share a demand that falls with the price."""

    def pay(own, asked):
        low = min(asked)
        share = Fraction(max(prices) + 1 - low, asked.count(low))
        return [share * (low - cost) * (p == low) for cost, p in zip(own, asked, strict=True)]

    return private_types(costs, prices, pay)


SIGNALLING = ("two receivers", "receivers in turn", "two senders", "a relay")


def signalling(seed, kind, types=2, messages=2, actions=2, most=9):
    """Only the first player sees the type, or with "two senders" the first two. Payoffs are random
    integers."""
    rng = np.random.default_rng(seed)

    def known(player, own, moves):
        if player == 0:
            return own
        if kind == "two senders":
            return own if player == 1 else moves
        return {"two receivers": moves[:1], "receivers in turn": moves, "a relay": moves[-1:]}[kind]

    def play(own, moves):
        if (player := len(moves)) == 3:
            return {"payoffs": rng.integers(0, most + 1, 3).tolist()}
        sends = player == 0 or (player == 1 and kind in ("two senders", "a relay"))
        options = range(messages if sends else actions)
        return _choice(player, known(player, own, moves), options, lambda a: play(own, (*moves, a)))

    weights = dict(enumerate(rng.integers(1, 5, types).tolist()))
    return _document(3, _chance(weights, lambda own: play(own, ())))


def kuhn_poker(players=3, cards=4):
    """Each antes 1. Once somebody has bet 1, each of the others calls or folds."""

    def play(hands, moves):
        bettor = moves.find("b")
        if len(moves) < players + max(bettor, 0):
            player, actions = len(moves) % players, "kb" if bettor < 0 else "fc"
            known = f"{hands[player]} {moves}"
            return _choice(player, known, actions, lambda action: play(hands, moves + action))
        staked = {at % players for at, move in enumerate(moves) if move in "bc"}
        winner = max(staked or range(players), key=hands.__getitem__)
        pot = players + len(staked)
        return {"payoffs": [pot * (p == winner) - 1 - (p in staked) for p in range(players)]}

    deals = dict.fromkeys(itertools.permutations(range(cards), players), 1)
    return _document(players, _chance(deals, lambda hands: play(hands, "")))
