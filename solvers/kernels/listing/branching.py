"""Assigning every label to P or to Q, depth first, and pruning wherever a face becomes empty."""

import numba

from solvers.kernels.arrays import Floats, Ints, Record
from solvers.kernels.jit import FLOATS, INTS, entry, inline, kernel
from solvers.kernels.listing.faces import FACE, Face, fix, unfix
from solvers.kernels.vectors.meter import METER, charge_step, may_step

_TO_P, _TO_Q = 1, 2


@inline
def _in_q(p: Face, label: int) -> int:
    return p.constraints + label if label < p.variables else label - p.variables


@kernel
def _most_violated(p: Face, q: Face, values: Floats) -> int:
    """The unassigned label furthest from both current points, so that both branches must move."""
    for label in range(len(values)):
        values[label] = 0.0
    for row in range(q.constraints):
        values[q.basic[q.counts[0], row]] = q.tables[q.counts[0], row, q.variables]
    chosen, most = -1, 0.0
    for row in range(p.constraints):
        label = p.basic[p.counts[0], row]
        product = p.tables[p.counts[0], row, p.variables] * values[_in_q(p, label)]
        if product > most and not (p.fixed[label] or q.fixed[_in_q(p, label)]):
            chosen, most = label, product
    if chosen < 0:
        chosen = 0
        while p.fixed[chosen] or q.fixed[_in_q(p, chosen)]:
            chosen += 1
    return chosen


@entry(FACE, FACE, INTS, INTS, FLOATS, numba.int64, METER)
def next_assignment(
    p: Face, q: Face, labels: Ints, assigned: Ints, scratch: Floats, depth: int, meter: Record
) -> tuple[int, bool]:
    """Resume at `depth`. Returns the new depth (-1 at the end), and if all labels are assigned."""
    cost = 60 + p.variables * p.constraints
    while depth >= 0 and may_step(meter):
        label = labels[depth]
        if assigned[depth] == _TO_Q:
            unfix(q, _in_q(p, label))
            depth -= 1
            continue
        if assigned[depth] == _TO_P:
            unfix(p, label)
        assigned[depth] += 1
        charge_step(meter, cost)
        if fix(p, label) if assigned[depth] == _TO_P else fix(q, _in_q(p, label)):
            if depth + 1 == len(labels):
                return depth, True
            depth += 1
            labels[depth], assigned[depth] = _most_violated(p, q, scratch), 0
    return depth, False
