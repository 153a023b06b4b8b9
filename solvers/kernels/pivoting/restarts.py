"""The restart loop of rrLH, for either arithmetic."""

import numba
import numpy as np

from solvers.kernels.arrays import Ints, Record
from solvers.kernels.jit import INTS, entry, inline, kernel
from solvers.kernels.pivoting.any_vertex import AnyVertex, pivot_cost, restore, save, size
from solvers.kernels.pivoting.path import ENDED, LOST, OPEN, PATH, UNLIMITED, begin, follow
from solvers.kernels.pivoting.vertex import VERTEX
from solvers.kernels.vectors.meter import METER, may_step
from solvers.kernels.vectors.rng import below

ROUND_FIELDS = np.dtype(
    [
        ("position", "i8"),  # the path being followed
        ("loaded", "i8"),  # whether the vertices are on it
        ("open", "i8"),  # paths that have neither ended nor been lost
        ("cutoff", "i8"),
        ("increment", "i8"),
        ("growth", "f8"),
    ],
    align=True,
)


@kernel
def _resume_path(p: AnyVertex, q: AnyVertex, path: Record, bases: Ints, meter: Record) -> None:
    if not (restore(p, bases[0]) and restore(q, bases[1])):
        path["status"] = LOST
    meter["work_left"] -= (size(p) * pivot_cost(p) + size(q) * pivot_cost(q)) // 2


@inline
def _next_path(rounds: Record, count: int) -> None:
    rounds["loaded"] = False
    rounds["position"] += 1
    if rounds["position"] == count:
        rounds["position"] = 0
        grown = int(min(rounds["cutoff"] * rounds["growth"], UNLIMITED))
        rounds["cutoff"] = max(grown, rounds["cutoff"] + rounds["increment"])


@kernel
def deepen(
    p: AnyVertex,
    q: AnyVertex,
    labels: Ints,
    paths: Record,
    bases: Ints,
    rounds: Record,
    meter: Record,
) -> bool:
    """Take each path to the cutoff in turn. True if one ended; the vertices are then its end."""
    while rounds["open"] > 0 and may_step(meter):
        at = rounds["position"]
        path = paths[at]
        if path["status"] == OPEN:
            if not rounds["loaded"]:
                if path["length"] == 0:
                    begin(path, labels[at], p.variables)
                _resume_path(p, q, path, bases[at], meter)
                rounds["loaded"] = True
            follow(p, q, path, meter, rounds["cutoff"])
            if path["status"] != OPEN:
                rounds["open"] -= 1
            elif path["length"] < rounds["cutoff"]:
                return False
            else:
                save(p, bases[at, 0])
                save(q, bases[at, 1])
            if path["status"] == ENDED:
                _next_path(rounds, len(paths))
                return True
        _next_path(rounds, len(paths))
    return False


deepen_floats = entry(
    VERTEX, VERTEX, INTS, PATH[::1], numba.int64[:, :, ::1], numba.from_dtype(ROUND_FIELDS), METER
)(deepen)


@entry(INTS, INTS)
def shuffle(rng: Ints, items: Ints) -> None:
    for i in range(len(items) - 1, 0, -1):
        j = below(rng, i + 1)
        items[i], items[j] = items[j], items[i]
