"""Which methods each algorithm uses on a stage, and how they share the time."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

from solvers.core.candidate import Candidate
from solvers.engine.scheduler import Share, next_due
from solvers.trees.algorithms.agents.finish import MOST_FOR_NEWTON
from solvers.trees.algorithms.agents.methods import AgentMethods
from solvers.trees.algorithms.learning import Work
from solvers.trees.algorithms.methods import Methods

_MOST_FOR_EXACT = 30  # sequences, up to which rationals are quicker than setting floats up
_LAST_RESORT = 0.03  # the exact path's share, until floats have failed
_MINIMAX_NS = 6  # times the sequences squared: about a third of what the program will take
_LEARNING_FIRST_NS, _WARM_START_NS = 2 * 10**7, 10**9  # for which each runs alone
Spend = Callable[[int], object]  # is told of the nanoseconds as they go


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


def solve_stage(name: str, methods: Methods, is_exact: bool, spend: Spend) -> Candidate:
    """A stage of two players."""
    is_tiny = name == "auto" and methods.game.count <= _MOST_FOR_EXACT
    members = [] if is_exact or is_tiny else _members(name, methods)
    exact = Share(methods.exact_path(), _LAST_RESORT, 1e9 + 1e6 * methods.game.count)
    if name != "cfr":
        members.append(exact)
    if methods.prior is not None:
        members.append(Share(methods.warm_start(methods.prior), clock=-_WARM_START_NS))

    def charge(nanoseconds: int) -> None:
        spend(nanoseconds)
        if methods.floats_failed and exact.share == _LAST_RESORT:
            now = max(next_due(members).clock, 0)
            exact.share, exact.clock = 0.5, min(exact.clock, 2 * now)

    return next(_in_turns(members, charge))


def solve_n_player_stage(name: str, methods: AgentMethods, tries: int, spend: Spend) -> Candidate:
    """It goes on in the hope of a rational equilibrium, until it has found `tries` that are not or
    has spent that many times what the first cost."""
    head_start = _LEARNING_FIRST_NS + 300 * methods.learner.round_ns
    members = [Share(methods.continued_cfr()), Share(methods.restarted_cfr(), 1, head_start)]
    if name == "auto" and methods.game.count <= MOST_FOR_NEWTON:
        members.append(Share(methods.restarted_paths(), 4, head_start))
        members.append(Share(methods.exact_pairs(), 0.5, 3 * head_start))
    start = methods.even_start() if methods.prior is None else methods.warm_start(methods.prior)
    members.append(Share(start, clock=-_WARM_START_NS))
    first = next(_in_turns(members, spend))
    most_ns = tries * (_LEARNING_FIRST_NS + sum(member.spent for member in members))
    others = _in_turns(members, spend, most_ns) if first.evidence and tries > 1 else iter(())
    return next((other for other in islice(others, tries - 1) if not other.evidence), first)


def _in_turns(
    members: list[Share[Work]], spend: Spend, most_ns: float = math.inf
) -> Iterator[Candidate]:
    while most_ns > 0:
        member = next_due(members)
        outcome = next(member.work, None)
        if isinstance(outcome, Candidate):
            yield outcome
        elif outcome is None:
            members.remove(member)
            spend(0)
        else:
            member.charge(outcome)
            most_ns -= outcome
            spend(outcome)
