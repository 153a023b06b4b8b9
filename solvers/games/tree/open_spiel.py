"""Reading a game of OpenSpiel through its methods, without importing it."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from solvers.games.errors import InvalidInput, quoted
from solvers.games.limits import Limits
from solvers.games.tree.draft import Draft, Flaw, Parts
from solvers.games.tree.naming import actions_to, place_after
from solvers.games.tree.nodes import LEAF


def read_open_spiel(game: Any, limits: Limits) -> tuple[Parts, list[str]]:
    """Moves that are made at once are made in the players' order, each unseen by the next."""
    if not hasattr(game, "new_initial_state"):
        raise InvalidInput(f"{quoted(game)} is not a game of OpenSpiel; call pyspiel.load_game")
    kind, players = game.get_type(), game.num_players()
    is_open = kind.information.name == "PERFECT_INFORMATION" and kind.dynamics.name == "SEQUENTIAL"
    if not (is_open or kind.provides_information_state_string):
        raise InvalidInput("this game of OpenSpiel does not say what its players know")
    if kind.chance_mode.name == "SAMPLED_STOCHASTIC":
        raise InvalidInput("this game of OpenSpiel samples its chance moves, and cannot list them")
    draft, outcomes = Draft([f"Player {at + 1}" for at in range(players)], limits), dict[Any, int]()
    legal: dict[int, list[int]] = {}  # by set
    stack: list[tuple[Any, tuple[int, ...], int]] = [(game.new_initial_state(), (), 0)]
    try:
        while stack:
            state, chosen, depth = stack.pop()
            limits.check_depth(depth)
            if state.is_terminal():
                if (payoffs := tuple(state.returns())) not in outcomes:
                    outcomes[payoffs] = draft.outcome(payoffs)
                draft.add(LEAF, outcomes[payoffs])
                continue
            if state.is_chance_node():
                actions, chances = zip(*state.chance_outcomes(), strict=True)
                labels = tuple(
                    state.action_to_string(state.current_player(), one) for one in actions
                )
                draft.add(draft.chance_set(labels, [*map(_as_meant, chances)]), 0)
            else:
                actions = _add_choice(draft, state, len(chosen), is_open, legal)
            stack += ((*_after(state, chosen, one, players), depth + 1) for one in actions[::-1])
    except Flaw as flaw:
        raise InvalidInput(f"the state {quoted(str(state), 80)} {flaw}", code=flaw.code) from None
    return draft.finish(_misplaced), draft.notes()


def _add_choice(draft: Draft, state: Any, turn: int, is_open: bool, legal: dict[int, Any]) -> Any:
    player = turn if state.is_simultaneous_node() else state.current_player()
    actions = state.legal_actions(player) or [0]  # what OpenSpiel takes from one who must wait
    name = "" if is_open else state.information_state_string(player)
    key = None if is_open else (player, name)
    if (own_set := draft.known_set(key)) is None:
        labels = tuple(state.action_to_string(player, one) for one in actions)
        legal[own_set := draft.new_set(key, player, name[-1000:], labels)] = actions
    if legal[own_set] != actions:
        raise Flaw(
            "has other actions than an earlier one of its information set", "unequal_actions"
        )
    draft.add(own_set, 0)
    return actions


def _after(state: Any, chosen: tuple[int, ...], action: int, players: int) -> tuple[Any, Any]:
    if not state.is_simultaneous_node():
        return state.child(action), ()
    if len(chosen) + 1 < players:
        return state, (*chosen, action)
    (later := state.clone()).apply_actions([*chosen, action])
    return later, ()


@lru_cache(1024)
def _as_meant(chance: float) -> Any:
    simple = Fraction(chance).limit_denominator(10**6)
    return simple if float(simple) == chance else chance


def _misplaced(parts: Parts, node: int, fault: str, code: str) -> InvalidInput:
    return InvalidInput(f"{place_after(actions_to(parts, node))} {fault}", code=code)
