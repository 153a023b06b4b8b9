"""What `certified` and `subgame_perfect` mean for a tree. All of it is in rationals."""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from solvers.core.measures import Regrets
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import Stage, Value, backward_induction, expectation

Behaviour = Sequence[mpq]  # by sequence
_ZERO, _ONE = mpq(0), mpq(1)


def realization_plan(game: SequenceForm, behaviour: Behaviour) -> list[mpq]:
    """The probability that each sequence's own player makes all of its moves."""
    plan = [_ONE] * game.count
    for parent, first, stop in game.sets.tolist():
        check_cancelled()
        mix, reach = behaviour[first:stop], plan[parent]
        if sum(mix) != 1 or min(mix) < 0:
            raise ArithmeticError("an information set's probabilities are no distribution")
        plan[first:stop] = [reach * share for share in mix] if reach else [_ZERO] * len(mix)
    return plan


def sequence_payoffs(game: SequenceForm, plan: list[mpq], player: int) -> list[mpq]:
    """The expected payoff from the leaves that each of the player's sequences leads to directly,
    given the others' realization plans."""
    others = np.delete(game.at_leaves, player, axis=1)
    reached = np.flatnonzero(np.fromiter(map(bool, plan), bool)[others].all(axis=1))
    payoffs = [_ZERO] * game.count
    for leaves in np.array_split(reached, 1 + len(reached) // 256):
        check_cancelled()
        columns = game.exact_chances[leaves], game.leaf_payoffs.exact[leaves, player]
        owns, theirs = game.at_leaves[leaves, player].tolist(), others[leaves].tolist()
        for own, sequences, chance, payoff in zip(owns, theirs, *columns, strict=True):
            for sequence in sequences:
                chance = chance * plan[sequence]
            payoffs[own] += chance * payoff
    return payoffs


def best_values(game: SequenceForm, payoffs: list[mpq], player: int) -> list[mpq]:
    """Each sequence's expected payoff, if the player replies best at every later set."""
    values = payoffs.copy()
    for parent, first, stop in game.sets_of(player)[::-1].tolist():
        check_cancelled()
        values[parent] += max(values[first:stop])
    return values


def regrets_of(game: SequenceForm, behaviour: Behaviour) -> list[Regrets]:
    """Each player's regrets. The behaviour is an equilibrium if every gain is zero."""
    plan = realization_plan(game, behaviour)
    return [_regrets_of_player(game, plan, player) for player in range(game.players)]


def _regrets_of_player(game: SequenceForm, plan: list[mpq], player: int) -> Regrets:
    payoffs, own = sequence_payoffs(game, plan, player), game.sequences_of(player)
    values = best_values(game, payoffs, player)
    payoff = sum((w * e for w, e in zip(plan[own], payoffs[own], strict=True) if w), _ZERO)
    gain, shortfalls = values[own.start] - payoff, [_ZERO]
    for _, first, stop in game.sets_of(player).tolist() if gain else ():
        check_cancelled()
        best = max(values[first:stop])
        shortfalls += (best - values[move] for move in range(first, stop) if plan[move])
    return Regrets(payoff, gain, max(shortfalls), sum(shortfalls, _ZERO))


def behaviour_in(part: SequenceForm, moves: Ints, behaviour: Behaviour) -> list[mpq]:
    """Restrict behaviour to a part of the game. `moves` numbers the part's moves in the whole."""
    own = [_ONE] * part.count
    for move, whole in zip(part.moves.tolist(), moves.tolist(), strict=True):
        own[move] = behaviour[whole]
    return own


class _Imperfect(Exception):
    pass


def is_subgame_perfect(game: SequenceForm, behaviour: Behaviour) -> bool:
    """Where the subgames within a subgame are in equilibrium, no deviation gains anything inside
    them. So it is enough that each stage is in equilibrium, given their values."""

    def at_choice(player: int, first: int, values: list[Value]) -> Value:
        mix = behaviour[first : first + len(values)]
        value = values[mix.index(_ONE)] if _ONE in mix else expectation(mix, values)
        if any(other[player] > value[player] for other in values):
            raise _Imperfect
        return value

    def in_stage(stage: Stage) -> Value:
        regrets = regrets_of(stage.game, behaviour_in(stage.game, stage.moves, behaviour))
        if any(one.gain for one in regrets):
            raise _Imperfect
        return [one.payoff for one in regrets]

    try:
        backward_induction(game, at_choice, in_stage)
    except _Imperfect:
        return False
    return True
