"""Best replies in rationals, which see the digits that floats do not."""

from collections.abc import Iterator

from gmpy2 import mpq

from solvers.trees.checker import best_values, realization_plan, sequence_payoffs
from solvers.trees.sequences import SequenceForm

_ZERO, _ONE = mpq(0), mpq(1)


def _best_reply(game: SequenceForm, behaviour: list[mpq], player: int) -> list[mpq]:
    """The behaviour, but with the player's first best move at each set where it played a worse."""
    plan, changed = realization_plan(game, behaviour), behaviour.copy()
    values = best_values(game, sequence_payoffs(game, plan, player), player)
    for _, first, stop in game.sets_of(player).tolist():
        most, moves = max(values[first:stop]), range(first, stop)
        if any(behaviour[move] and values[move] < most for move in moves):
            best = values.index(most, first)
            changed[first:stop] = [_ONE if move == best else _ZERO for move in moves]
    return changed


def replies_in_turn(game: SequenceForm, behaviour: list[mpq]) -> Iterator[list[mpq]]:
    """The behaviour after each round in which every player replies."""
    while True:
        for player in range(game.players):
            behaviour = _best_reply(game, behaviour, player)
        yield behaviour
