"""Which methods each algorithm uses on a stage of two players, and how they share the time."""

from collections.abc import Callable

from solvers.core.candidate import Candidate
from solvers.engine.scheduler import Share, next_due
from solvers.trees.algorithms.methods import Methods, Work

_MOST_FOR_EXACT = 30  # sequences, up to which rationals are quicker than setting floats up
_LAST_RESORT = 0.03  # the exact path's share, until floats have failed
_MINIMAX_NS = 6  # times the sequences squared: about a third of what the program will take


def _members(name: str, methods: Methods) -> list[Share[Work]]:
    game, is_auto = methods.game, name == "auto"
    if name == "lp":
        return [Share(methods.minimax())]
    if name in ("lemke", "rrl"):
        return [Share(methods.one_path() if name == "lemke" else methods.restarted_paths())]
    members = [Share(methods.continued_cfr(is_auto and not game.leaf_payoffs.is_constant_sum))]
    if not game.leaf_payoffs.is_constant_sum:
        head_start = 2000 * methods.learner.round_ns
        members.append(Share(methods.restarted_cfr(is_auto), 3, head_start))
        if is_auto:
            members.append(Share(methods.restarted_paths(), 0.5, 4 * head_start))
    elif is_auto:
        members.append(Share(methods.minimax(), clock=_MINIMAX_NS * game.count**2))
    return members


def solve_stage(
    name: str, methods: Methods, is_exact: bool, spend: Callable[[int], object]
) -> Candidate:
    """`spend` is told of the nanoseconds as they go."""
    is_tiny = name == "auto" and methods.game.count <= _MOST_FOR_EXACT
    members = [] if is_exact or is_tiny else _members(name, methods)
    exact = Share(methods.exact_path(), _LAST_RESORT, 1e9 + 1e6 * methods.game.count)
    if name != "cfr":
        members.append(exact)
    while True:
        member = next_due(members)
        if methods.floats_failed and exact.share == _LAST_RESORT:
            exact.share, exact.clock = 0.5, min(exact.clock, 2 * member.clock)
        outcome = next(member.work, None)
        if isinstance(outcome, Candidate):
            return outcome
        if outcome is None:
            members.remove(member)
        else:
            member.charge(outcome)
            spend(outcome)
