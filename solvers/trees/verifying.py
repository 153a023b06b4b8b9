"""Checking a caller's strategies in a tree, and saying where they make an empty threat."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.errors import InvalidInput, quoted
from solvers.core.literals import BadNumber, exact_value
from solvers.core.matrix import is_list
from solvers.core.profile import Profile, amended
from solvers.core.rationals import probabilities
from solvers.core.strategies import PROFILE_LIMITS, as_rescaled, listed_as, read_strategy
from solvers.interrupt import check_cancelled
from solvers.trees.game import Tree, decisions_of, sequence_form
from solvers.trees.judging import UNCLAIMED, marked, profile_of, with_trembles
from solvers.trees.sequential import Trembles, continuation_values, node_weights

_MOST_NAMED, _HIGHEST_ORDER = 10, 10**9
_NOT_SUPPORTED = (
    "Under the beliefs that these trembles give, some action that is played is not best."
)


class _Entry(NamedTuple):
    """What a caller gave for one information set."""

    name: str
    pointer: str
    by_action: Any


def read_behaviour(tree: Tree, given: Any, field: str, at: str) -> tuple[list[mpq], list[str]]:
    """By sequence; and the names of the mixes that had to be rescaled."""
    flat, rescaled = [mpq(1)] * sequence_form(tree).count, []
    for first, (name, pointer, mix) in _by_set(tree, field, at, given, 0):
        weights, sums_to_one = read_strategy(name, mix, len(mix), "action", pointer)
        flat[first : first + len(mix)] = probabilities(weights)
        if not sums_to_one:
            rescaled.append(name)
    return flat, rescaled


def verify(tree: Tree, strategies: Any, trembles: Any = None) -> Profile:
    flat, rescaled = read_behaviour(tree, strategies, "strategies", "/strategies")
    profile = profile_of(tree, flat, "caller")
    if rescaled:
        return as_rescaled(profile, rescaled, **UNCLAIMED)
    evidence = None if trembles is None else _read_trembles(tree, trembles, flat)
    profile = with_trembles(tree, profile, evidence) if evidence else marked(tree, profile)
    if profile.sequential:
        return profile
    notes = [*islice(_empty_threats(tree, flat), _MOST_NAMED + 1)]
    if len(notes) > _MOST_NAMED:
        notes[-1] = "There are more such sets."
    if evidence and profile.subgame_perfect:
        notes.insert(0, _NOT_SUPPORTED)
    return amended(profile, notes=notes)


def _by_set(
    tree: Tree, field: str, root: str, given: Any, absent: Any
) -> Iterator[tuple[int, _Entry]]:
    """With each set's first sequence."""
    firsts = iter(sequence_form(tree).firsts.tolist())
    by_player = listed_as(field, given, tree.players, "player", root)
    for player, (own, decisions) in enumerate(zip(by_player, decisions_of(tree), strict=True)):
        place, names = f"{field}[{player}]", [name for name, _ in decisions]
        sets = listed_as(place, own, names, "information set", f"{root}/{player}")
        for at, (entry, (_, actions)) in enumerate(zip(sets, decisions, strict=True)):
            name, pointer = f"{place}[{at}]", f"{root}/{player}/{at}"
            by_action = listed_as(name, entry, actions, "action", pointer, absent)
            yield next(firsts), _Entry(name, pointer, by_action)


def _read_trembles(tree: Tree, given: Any, behaviour: Sequence[mpq]) -> Trembles:
    trembles = Trembles([mpq(1)] * len(behaviour), [0] * len(behaviour))
    for first, (name, pointer, terms) in _by_set(tree, "trembles", "/trembles", given, None):
        for at, term in enumerate(terms):
            try:
                c, k = _read_term(term, behaviour[first + at])
            except BadNumber as problem:
                message = f"{name} entry {at + 1} {problem}"
                raise InvalidInput(
                    message, code="bad_strategy", pointer=f"{pointer}/{at}"
                ) from None
            trembles.coefficients[first + at], trembles.orders[first + at] = c, k
    return trembles


def _read_term(term: Any, probability: mpq) -> tuple[mpq, int]:
    if not is_list(term) or len(term) != 2:
        raise BadNumber(f"is {quoted(term)}; it should be [c, k], for a chance of c·ε^k")
    c, k = exact_value(term[0], PROFILE_LIMITS), term[1]
    if isinstance(k, bool) or not isinstance(k, int | np.integer) or not 0 <= k <= _HIGHEST_ORDER:
        raise BadNumber(f"has the order {quoted(k)}; it should be from 0 to {_HIGHEST_ORDER}")
    if probability and (c, k) != (probability, 0):
        raise BadNumber("is of an action that is played, so it should be its probability and 0")
    if not probability and not (c > 0 and k > 0):
        raise BadNumber("is of an action that is not played, so both numbers should be above 0")
    return c, int(k)


def _empty_threats(tree: Tree, behaviour: Sequence[mpq]) -> Iterator[str]:
    """A sentence for each set where no belief could make a played action best."""
    game = sequence_form(tree)
    values, nodes = continuation_values(game, behaviour), game.nodes
    can_occur = node_weights(game, Trembles([mpq(1)] * game.count, [0] * game.count))[0]
    children, starts = nodes.children.tolist(), nodes.child_starts.tolist()
    decisions = (decision for own in decisions_of(tree) for decision in own)
    sets = zip(decisions, game.members, game.owners.tolist(), game.firsts.tolist(), strict=True)
    for (name, actions), members, player, first in sets:
        check_cancelled()
        if not (possible := [starts[node] for node in members if can_occur[node]]):
            continue
        earned = [
            [values[player][children[at + k]] for at in possible] for k in range(len(actions))
        ]
        played = [k for k in range(len(actions)) if behaviour[first + k]]
        pairs = ((worse, better) for worse in played for better in range(len(actions)))
        for worse, better in pairs:
            if all(a < b for a, b in zip(earned[worse], earned[better], strict=True)):
                yield (
                    f"At {quoted(name)}, {quoted(tree.players[player])} plays "
                    f"{quoted(actions[worse])}, which is worse than {quoted(actions[better])} at "
                    "every node of that set."
                )
                break
