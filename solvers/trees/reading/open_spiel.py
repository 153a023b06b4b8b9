"""Reading a game of OpenSpiel through its methods, without importing it."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from solvers.core.errors import InputTooLarge, InvalidInput, quoted
from solvers.core.labelled import LONGEST_LABEL
from solvers.core.limits import Limits
from solvers.trees.nodes import LEAF
from solvers.trees.reading.draft import Actions, Draft, Flaw, Parts
from solvers.trees.reading.naming import error_at

_PLAYS, _MOST_ROUNDS, _SURE = 16, 30, 10**9
_MOST_IN_A_NAME = 20  # moves
# About how many bytes each takes, apart from its text. A node's include the arrays built later.
_NODE_BYTES, _SET_BYTES, _ITEM_BYTES, _PAST_MOVE_BYTES = 100, 300, 70, 16


def read_open_spiel(game: Any, limits: Limits) -> tuple[Parts, list[str]]:
    """Moves that are made at once are made in the players' order, each unseen by the next."""
    if not hasattr(game, "new_initial_state"):
        raise InvalidInput(f"{quoted(game)} is not a game of OpenSpiel; call pyspiel.load_game")
    try:
        walk = _Walk(game, limits)
        _check_size(game, limits)
        walk.read(game.new_initial_state())
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # C++ raises several kinds, and a game in Python any
        raise InvalidInput(
            f"OpenSpiel could not play this game: {quoted(str(error), 200)}"
        ) from error
    return walk.draft.finish(error_at), walk.draft.notes()


def _check_size(game: Any, limits: Limits) -> None:
    """Knuth's estimate from random plays is right on average. So for a tree within the limit, the
    product of the estimates' ratios to the limit reaches `_SURE` at most once in that many."""
    rng, players, odds = random.Random(0), game.num_players(), 1.0
    most = limits.most_nodes(players)
    for _ in range(_MOST_ROUNDS):
        estimates = [_estimate(game, rng, most * _SURE, limits) for _ in range(_PLAYS)]
        odds *= sum(estimates) / _PLAYS / most
        if odds >= _SURE:
            raise InputTooLarge(
                f"random plays show that the tree has more than {most} nodes, the limit"
            )
        if odds < 1:
            return


def _estimate(game: Any, rng: random.Random, enough: int, limits: Limits) -> int:
    """The number of nodes, if every path branched as one random play does."""
    state, nodes, width, depth = game.new_initial_state(), 1, 1, 0
    while not state.is_terminal() and nodes < enough:
        chosen = []
        for _, actions in _turns(state, game.num_players()):
            if not actions:
                return nodes  # a fault, which the full walk reports with its place
            chosen.append(rng.choice(actions))
            width *= len(actions)
            nodes, depth = nodes + width, depth + 1
        limits.check_depth(depth)
        state = _after(state, chosen)
    return nodes


def _turns(state: Any, players: int) -> list[tuple[int, list[int]]]:
    """Each player who moves in a state, with its actions."""
    if state.is_chance_node():
        return [(state.current_player(), [action for action, _ in state.chance_outcomes()])]
    if state.is_simultaneous_node():  # OpenSpiel takes 0 from one who must wait
        return [(player, state.legal_actions(player) or [0]) for player in range(players)]
    return [(state.current_player(), state.legal_actions(state.current_player()))]


def _after(state: Any, chosen: Sequence[int]) -> Any:
    if not state.is_simultaneous_node():
        return state.child(chosen[0])
    (later := state.clone()).apply_actions([*chosen])
    return later


@dataclass(slots=True)
class _Step:
    """A node on the path to the current one. A state has a node for each player who moves."""

    state: Any
    turns: list[tuple[int, list[int]]]  # each mover's set, and its actions
    chosen: tuple[int, ...]  # by the earlier of them
    taken: int = 0  # of this one's actions


class _Walk:
    def __init__(self, game: Any, limits: Limits) -> None:
        kind, self._players = game.get_type(), game.num_players()
        # OpenSpiel's perfect information still allows simultaneous moves, which are hidden.
        self._is_perfect_information = kind.information.name == "PERFECT_INFORMATION"
        self._has_state_strings = kind.provides_information_state_string
        self._is_sequential = kind.dynamics.name == "SEQUENTIAL"
        if kind.dynamics.name == "MEAN_FIELD":
            raise InvalidInput("this game of OpenSpiel is a mean field game, which is not a tree")
        if not (self._is_perfect_information or self._has_state_strings):
            raise InvalidInput("this game of OpenSpiel does not say what its players know")
        if kind.chance_mode.name == "SAMPLED_STOCHASTIC":
            raise InvalidInput(
                "this game of OpenSpiel samples its chance moves, and cannot list them"
            )
        self.draft = Draft([f"Player {at + 1}" for at in range(self._players)], limits)
        self._limits, self._bytes = limits, 0
        self._path: list[_Step] = []
        self._outcomes: dict[tuple[float, ...], int] = {}
        self._legal: dict[int, list[int]] = {}  # by set, where other states may join it
        self._action_lists: set[Actions] = set()

    def read(self, state: Any) -> None:
        path = self._path
        self._visit(state)
        while path:
            step = path[-1]
            actions = step.turns[len(step.chosen)][1]
            if step.taken == len(actions):
                path.pop()
                continue
            chosen, step.taken = (*step.chosen, actions[step.taken]), step.taken + 1
            if len(chosen) < len(step.turns):
                self._enter(_Step(step.state, step.turns, chosen))
            else:
                self._visit(_after(step.state, chosen))

    def _visit(self, state: Any) -> None:
        try:
            if state.is_terminal():
                self._add(LEAF, self._outcome(tuple(state.returns())))
            else:
                turns = _turns(state, self._players)
                sets = [(self._set(state, *turn), turn[1]) for turn in turns]
                self._enter(_Step(state, sets, ()))
        except Flaw as flaw:
            message = f"the state {quoted(str(state), 80)} {flaw}"
            raise InvalidInput(message, code=flaw.code) from None

    def _enter(self, step: _Step) -> None:
        self._path.append(step)
        self._limits.check_depth(len(self._path))
        self._add(step.turns[len(step.chosen)][0], 0)

    def _add(self, own_set: int, outcome: int) -> None:
        self.draft.add(own_set, outcome)
        self._bytes += _NODE_BYTES
        histories = _PAST_MOVE_BYTES * len(self._path) ** 2 // 2  # each state holds its own
        if self._bytes + histories > self._limits.max_walk_bytes:
            raise InputTooLarge(
                f"after {len(self.draft.sets)} nodes, the tree needs more than "
                f"{self._limits.max_walk_bytes} bytes of memory, the limit"
            )

    def _outcome(self, payoffs: tuple[float, ...]) -> int:
        if payoffs not in self._outcomes:
            self._outcomes[payoffs] = self.draft.outcome(payoffs)
            self._bytes += _ITEM_BYTES * (1 + len(payoffs))
        return self._outcomes[payoffs]

    def _set(self, state: Any, player: int, actions: list[int]) -> int:
        if state.is_chance_node():
            chances, known = state.chance_outcomes(), len(self.draft.actions)
            labels = self._labels(state, player, actions)
            chance_set = self.draft.chance_set(
                labels, [_simple_fraction(one) for _, one in chances]
            )
            if chance_set == known:
                self._bytes += _SET_BYTES + 2 * _ITEM_BYTES * len(chances)
            return chance_set
        name = self._name(state, player)
        key = None if self._is_perfect_information else (player, name)
        if (own_set := self.draft.known_set(key)) is None:
            labels = self._labels(state, player, actions)
            own_set = self.draft.new_set(key, player, name[-LONGEST_LABEL:], labels)
            self._bytes += _SET_BYTES + len(name)
            if key:
                self._legal[own_set] = actions
                self._bytes += _ITEM_BYTES * len(actions)
        elif self._legal[own_set] != actions:
            raise Flaw(
                "has other actions than an earlier one of its information set", "unequal_actions"
            )
        return own_set

    def _name(self, state: Any, player: int) -> str:
        if self._is_perfect_information and self._is_sequential:
            return ""  # a node that is alone in its set is named later
        if self._has_state_strings:
            return state.information_state_string(player)
        moves = [
            self.draft.actions[step.turns[len(step.chosen)][0]][step.taken - 1]
            for step in self._path[-_MOST_IN_A_NAME:]
        ]
        cut = "… " if len(self._path) > _MOST_IN_A_NAME else ""
        return f"after {cut}{', '.join(moves)}" if moves else "start"

    def _labels(self, state: Any, player: int, actions: list[int]) -> Actions:
        labels = tuple(state.action_to_string(player, action) for action in actions)
        if labels not in self._action_lists:
            self._action_lists.add(labels)
            self._bytes += _SET_BYTES + _ITEM_BYTES * len(labels) + sum(map(len, labels))
        return labels


@lru_cache(1024)
def _simple_fraction(chance: float) -> Any:
    if not math.isfinite(chance):
        return chance
    simple = Fraction(chance).limit_denominator(10**6)
    return simple if float(simple) == chance else chance
