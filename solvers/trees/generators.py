"""Game trees, each written from its rules. `size` is the cards, the ranks, the sides or the
types."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from solvers.core.errors import InvalidInput
from solvers.core.limits import DEFAULT_LIMITS
from solvers.engine.search import seeded
from solvers.trees.game import Tree

Node = dict[str, Any]
_PLAYERS = ["First", "Second"]


def _check(size: int, least: int, nodes: Callable[[], int]) -> None:
    if size < least:
        raise InvalidInput(f"size is {size}; it should be at least {least}")
    DEFAULT_LIMITS.check_nodes(nodes() if size < 10**4 else 10**18, 2)


def _chance(weights: dict[Any, int], then: Callable[[Any], Node]) -> Node:
    total = sum(weights.values())
    children = [
        {"action": str(outcome), "probability": Fraction(weight, total), **then(outcome)}
        for outcome, weight in weights.items()
        if weight
    ]
    return {"player": "chance", "children": children}


def _choice(player: int, known: str, actions: Sequence[str], then: Callable[[str], Node]) -> Node:
    return {
        "player": player,
        "infoset": known,
        "children": [{"action": a, **then(a)} for a in actions],
    }


def _won(winner: int | None, amount: int, rake: Any = 0) -> Node:
    payoffs = [amount * (1 - rake) if rake else amount, -amount]
    return {"payoffs": [0, 0] if winner is None else payoffs[:: -1 if winner else 1]}


def kuhn_poker(size: int = 3, seed: int = 0) -> Tree:
    """Each antes 1 and gets one of `size` cards. One bet of 1 is allowed, and the higher card
    wins."""
    _check(size, 2, lambda: 9 * size * size)

    def play(cards: tuple[int, int], *moves: str) -> Node:
        if moves[-1:] == ("fold",):
            return _won(len(moves) % 2, 1)
        if moves[-1:] == ("call",) or moves == ("check", "check"):
            return _won(cards[1] > cards[0], 2 if "bet" in moves else 1)
        player, actions = len(moves) % 2, ["fold", "call"] if "bet" in moves else ["check", "bet"]
        return _choice(
            player,
            " ".join([f"card {cards[player]}", *moves]),
            actions,
            partial(play, cards, *moves),
        )

    deals = [pair for pair in product(range(1, size + 1), repeat=2) if pair[0] != pair[1]]
    return Tree(_chance(dict.fromkeys(deals, 1), play), _PLAYERS)


def leduc_poker(size: int = 3, seed: int = 0, rake: Any = 0) -> Tree:
    """Two suits of `size` ranks. Each antes 1 and gets a card; a round with bets of 2 follows, then
    a shared card, then a round with bets of 4. A round has at most two raises. A pair beats a high
    card. The house keeps `rake`, a share of what the winner wins."""
    _check(size, 2, lambda: 640 * size**3)
    rake = Fraction(str(rake))
    deck = [f"{rank}{suit}" for rank in range(1, size + 1) for suit in "ab"]

    def strength(cards: tuple[str, ...], player: int) -> tuple[bool, int]:
        return cards[player][:-1] == cards[2][:-1], int(cards[player][:-1])

    def play(cards: tuple[str, ...], stake: int, seen: tuple[str, ...], *moves: str) -> Node:
        player, raises, bet = len(moves) % 2, moves.count("raise"), 2 * (len(cards) - 1)
        if moves[-1:] == ("fold",):
            return _won(player, stake + bet * (raises - 1), rake)
        if len(moves) < 2 or moves[-1] == "raise":
            actions = ["fold", "call"] if raises else ["check"]
            if raises < 2:
                actions.append("raise")
            known = " ".join([cards[player], *seen, *moves])
            return _choice(player, known, actions, partial(play, cards, stake, seen, *moves))
        if len(cards) == 2:
            return deal(
                cards, lambda card: play((*cards, card), stake + bet * raises, (*moves, card))
            )
        first, second = strength(cards, 0), strength(cards, 1)
        return _won(None if first == second else second > first, stake + bet * raises, rake)

    def deal(gone: tuple[str, ...], then: Callable[[str], Node]) -> Node:
        return _chance({card: card not in gone for card in deck}, then)

    return Tree(deal((), lambda one: deal((one,), lambda two: play((one, two), 1, ()))), _PLAYERS)


def liars_dice(size: int = 4, seed: int = 0) -> Tree:
    """Each rolls a die of `size` sides, whose top face is wild. They bid ever higher on how many of
    a face there are, until one calls the last bid a lie."""
    _check(size, 2, lambda: 2 * size * size * 4**size)
    bids = {f"{count}×{face}": (count, face) for count in (1, 2) for face in range(1, size + 1)}
    names = [*bids]

    def play(dice: tuple[int, int], *moves: str) -> Node:
        player = len(moves) % 2
        if moves[-1:] == ("liar",):
            count, face = bids[moves[-2]]
            return _won(
                player if sum(die in (face, size) for die in dice) >= count else 1 - player, 1
            )
        actions = [*names[names.index(moves[-1]) + 1 :], "liar"] if moves else names
        return _choice(
            player, " ".join([f"die {dice[player]}", *moves]), actions, partial(play, dice, *moves)
        )

    return Tree(_chance(dict.fromkeys(product(range(1, size + 1), repeat=2), 1), play), _PLAYERS)


def signalling(size: int = 2, seed: int = 0) -> Tree:
    """A worker of one of `size` abilities picks years of school, which cost the able less. A firm
    sees the years alone, and wants to pay a wage that matches the ability."""
    _check(size, 2, lambda: size**3)
    levels, costs = range(1, size + 1), sorted(seeded(seed).integers(2, 20, size).tolist())[::-1]

    def hire(ability: int, school: str) -> Node:
        cost = Fraction(costs[ability - 1] * int(school.split()[0]), 10)
        wages = {f"wage {wage}": [wage - cost, -((wage - ability) ** 2)] for wage in levels}
        return _choice(1, school, [*wages], lambda wage: {"payoffs": wages[wage]})

    def study(ability: int) -> Node:
        return _choice(
            0,
            f"ability {ability}",
            [f"{level - 1} years" for level in levels],
            partial(hire, ability),
        )

    return Tree(_chance(dict.fromkeys(levels, 1), study), ["Worker", "Firm"])
