"""Trees for tests, and a checker that walks their JSON with Python's own fractions."""

import itertools
import json
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np

from solvers import Tree


def move(player, infoset=None, **children):
    nodes = [{"action": action, **as_node(child)} for action, child in children.items()]
    return {"player": player, "infoset": infoset, "children": nodes}


def planted(document):
    return Tree(document["tree"], document["players"])


def as_node(child):
    return child if isinstance(child, dict) else {"payoffs": [*child]}


ENTRY = {
    "players": ["Entrant", "Incumbent"],
    "tree": move(0, out=(0, 2), enter=move(1, fight=(-1, -1), share=(1, 1))),
}


def random_tree(seed, players=2, depth=4, payoffs=(-1, 0, 1), hidden=0.5, widest=3, zero_sum=False):
    """Each action, chance's too, is seen by some of the players. A branch may end early."""
    rng, rules = np.random.default_rng(seed), {}

    def grow(left, seen, public):
        if public not in rules:
            watchers = rng.random(players) > hidden
            rules[public] = (
                int(rng.integers(-1, players)),
                int(rng.integers(1, widest)) + 1,
                watchers,
                rng.random() < 0.1,
            )
        mover, count, watchers, ends = rules[public]
        if not left or (ends and public):
            own = [payoffs[at] for at in rng.integers(len(payoffs), size=players)]
            return {"payoffs": [own[0], -own[0]] if zero_sum else own}
        children, weights = [], rng.integers(0, 4, count) + np.eye(count, dtype=int)[0]
        for action in range(count):
            told = [
                (*own, action if watchers[p] or p == mover else "?") for p, own in enumerate(seen)
            ]
            children.append(
                {"action": f"a{action}"}
                | grow(left - 1, told, (*public, action if watchers.all() else "?"))
            )
            if mover < 0:
                children[-1]["probability"] = f"{weights[action]}/{weights.sum()}"
        if mover < 0:
            return {"player": "chance", "children": children}
        return {"player": mover, "infoset": str(seen[mover]), "children": children}

    return {"players": [f"P{p}" for p in range(players)], "tree": grow(depth, [()] * players, ())}


def bayesian_tree(seed, types, actions, rounds, digits=2, players=2):
    """Each player has a private type, and they move in turn and in sight of each other. The
    payoffs are independent, so it is general-sum."""
    rng = np.random.default_rng(seed)

    def grow(own, moves):
        if len(moves) == rounds:
            return {"payoffs": rng.uniform(-1, 1, players).round(digits).tolist()}
        player = len(moves) % players
        children = [{"action": str(a)} | grow(own, (*moves, a)) for a in range(actions)]
        return {"player": player, "infoset": f"{own[player]}:{moves}", "children": children}

    pairs = [*itertools.product(range(types), repeat=players)]
    deals = [{"probability": f"1/{len(pairs)}"} | grow(pair, ()) for pair in pairs]
    return {"players": [*"abcdef"[:players]], "tree": {"player": "chance", "children": deals}}


class Walker:
    def __init__(self, document, strategies):
        document = json.loads(document) if isinstance(document, str) else document
        self.root, self.players = document["tree"], document["players"]
        self.mixes, waiting = {}, [iter(own) for own in strategies]
        for node in self.nodes(self.root):
            if (key := self.key(node)) and key not in self.mixes:
                mix = self.mixes[key] = [Fraction(share) for share in next(waiting[key[0]])]
                assert (sum(mix), min(mix) >= 0, len(mix)) == (1, True, len(node["children"]))
        assert not any([*own] for own in waiting)

    def nodes(self, node):
        yield node
        for child in node.get("children", ()):
            yield from self.nodes(child)

    def key(self, node):
        if (player := node.get("player")) in (None, "chance"):
            return None
        return self.players.index(player) if isinstance(player, str) else player, node.get(
            "infoset"
        ) or id(node)

    def steps(self, node):
        children = node.get("children", ())
        key = self.key(node)
        return zip(
            self.mixes[key] if key else [Fraction(str(c["probability"])) for c in children],
            children,
            strict=True,
        )

    def paid(self, node, player):
        return Fraction(str(node["payoffs"][player])) if "payoffs" in node else 0

    def value(self, node, player):
        return self.paid(node, player) + sum(
            p * self.value(c, player) for p, c in self.steps(node) if p
        )

    def best(self, front, player):
        """The most to be had from nodes, each with its weight, before the player moves again."""
        total, sets = 0, defaultdict(list)
        while front:
            weight, node = front.pop()
            total += weight * self.paid(node, player)
            if (key := self.key(node)) and key[0] == player:
                sets[key].append((weight, node))
            else:
                front += [(weight * p, child) for p, child in self.steps(node) if p]
        for key, members in sets.items():
            options = (
                [(w, n["children"][a]) for w, n in members] for a in range(len(self.mixes[key]))
            )
            total += max(self.best(option, player) for option in options)
        return total

    def payoffs(self):
        return [self.value(self.root, player) for player in range(len(self.players))]

    def gains(self, node=None):
        node = node or self.root
        return [self.best([(1, node)], p) - self.value(node, p) for p in range(len(self.players))]

    def is_subgame_perfect(self):
        def census(node):
            return Counter(key for one in self.nodes(node) if (key := self.key(one)))

        whole, inner = census(self.root), (n for n in self.nodes(self.root) if "children" in n)
        roots = (n for n in inner if all(whole[key] == count for key, count in census(n).items()))
        return not any(any(self.gains(node)) for node in roots)


def check_tree(document, job, is_perfect=True):
    """`job` is JSON. Returns the exact payoffs."""
    best = job["best"]
    assert (job["form"], best["certified"], best["radius"]) == ("tree", True, 0), job["stop_reason"]
    walker = Walker(document, best["exact"]["strategies"])
    assert not any(walker.gains())
    assert walker.payoffs() == [Fraction(payoff) for payoff in best["exact"]["payoffs"]]
    assert job["subgame_perfect"] == walker.is_subgame_perfect() >= is_perfect
    return walker.payoffs()


def check_n_player_tree(tree, job):
    """Returns whether it is subgame perfect. Near an equilibrium, gains are as small as the
    radius."""
    document, best = json.loads(tree.to_json()), job["best"]
    if best["radius"] == 0:
        check_tree(document, job, is_perfect=False)
        return job["subgame_perfect"]
    assert best["certified"]
    assert best["radius"] <= 1e-30
    assert max(Walker(document, best["exact"]["strategies"]).gains()) < 1e4 * best["radius"]
    return job["subgame_perfect"]
