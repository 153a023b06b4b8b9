"""`undominated` and `sequential` from their definitions, in Python's own fractions; and games
that need them."""

import itertools
from collections import defaultdict
from fractions import Fraction

from tests.support import oracle
from tests.support.by_definition import dot, greatest
from tests.support.trees import Walker, move

# The fast path's equilibrium plays the first column, which the last dominates.
NEEDS_A_PATH = {"A": [[0, 0, 0], [1, 0, 1], [0, 1, 0]], "B": [[0, 0, 1], [0, 1, 0], [1, 0, 1]]}
# The second player cannot tell which way the first came in, and fighting is worse after either.
THREAT = {
    "players": ["Entrant", "Incumbent"],
    "tree": move(
        0,
        "start",
        out=(0, 2),
        low=move(1, "entry", fight=(-1, -1), share=(1, 1)),
        high=move(1, "entry", fight=(-1, 0), share=(2, 1)),
    ),
}
STAY_OUT = [[[1, 0, 0]], [[1, 0]]]


def ultimatum(pie):
    offers = {f"offer {k}": move(1, accept=(pie - k, k), refuse=(0, 0)) for k in range(pie + 1)}
    return {"players": ["Proposer", "Responder"], "tree": move(0, **offers)}


def is_dominated(rows, mix):
    """Whether some mix of the rows does at least as well in every column, and better in all."""
    earned = [dot(mix, column) for column in zip(*rows, strict=True)]
    leads = [[entry - own for entry, own in zip(row, earned, strict=True)] for row in rows]
    return greatest([*map(sum, leads)], [[*column] for column in zip(*leads, strict=True)]) > 0


def is_undominated(game, best):
    (a, b), (x, y) = oracle.matrices(game), oracle.strategies(best)
    return not (is_dominated(a, x) or is_dominated([*zip(*b, strict=True)], y))


def assessment(document, exact):
    """By set: the beliefs that the trembles tend to, and what each action then earns. It asserts
    that no change of plan from any set on would gain under them."""
    walker, reached = Walker(document, exact["strategies"]), defaultdict(list)
    waiting = [iter(own) for own in exact["trembles"]]
    trembles = {key: [(Fraction(c), k) for c, k in next(waiting[key[0]])] for key in walker.mixes}
    for key, mix in walker.mixes.items():
        assert all(c > 0 and k >= 0 for c, k in trembles[key])
        assert [0 if k else c for c, k in trembles[key]] == mix
    stack = [(walker.root, Fraction(1), 0, [0] * len(walker.players))]
    while stack:
        node, weight, order, paid = stack.pop()
        if key := walker.key(node):
            reached[key].append((weight, order, node, paid[key[0]]))
        terms = trembles[key] if key else [(p, 0) for p, _ in walker.steps(node)]
        paid = [before + walker.paid(node, player) for player, before in enumerate(paid)]
        for (c, k), child in reversed([*zip(terms, node.get("children", ()), strict=True)]):
            stack.append((child, weight * c, order + k, paid))
    return {key: _assessed(walker, key[0], nodes) for key, nodes in reached.items()}


def _assessed(walker, player, nodes):
    if not any(weight for weight, *_ in nodes):
        return None, None
    least = min(order for weight, order, *_ in nodes if weight)
    weights = [weight if order == least else 0 for weight, order, *_ in nodes]
    beliefs = [weight / sum(weights) for weight in map(Fraction, weights)]
    believed = [(p, node, paid) for p, (*_, node, paid) in zip(beliefs, nodes, strict=True) if p]
    expected = sum(p * walker.value(node, player) for p, node, _ in believed)
    assert walker.best([(p, node) for p, node, _ in believed], player) == expected
    values = [
        sum(
            p * (paid + walker.paid(node, player) + walker.value(node["children"][at], player))
            for p, node, paid in believed
        )
        for at in range(len(believed[0][1]["children"]))
    ]
    return beliefs, values


def check_sequential(document, profile):
    """`profile` is JSON. Returns its beliefs and values as found here, for each player."""
    assert profile["certified"] and profile["sequential"] and profile["subgame_perfect"]
    found = assessment(document, profile["exact"])
    by_player = [[found[key] for key in found if key[0] == p] for p in range(len(profile["gains"]))]
    for at, name in enumerate(("beliefs", "values")):
        if all(abs(v) < 1e300 for pair in found.values() for v in pair[1] or ()):
            expected = [[pair[at] and [*map(float, pair[at])] for pair in own] for own in by_player]
            assert profile[name] == expected
    return by_player


def pure_subgame_perfect(document, information_sets):
    """Every pure profile is tried."""
    sizes = [[len(one["actions"]) for one in own] for own in information_sets]
    plans = (itertools.product(*map(range, own)) for own in sizes)
    for profile in itertools.product(*plans):
        strategies = [
            [
                [int(at == action) for at in range(size)]
                for action, size in zip(plan, own, strict=True)
            ]
            for plan, own in zip(profile, sizes, strict=True)
        ]
        if Walker(document, strategies).is_subgame_perfect():
            yield strategies
