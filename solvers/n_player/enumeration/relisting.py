"""Proving a listed equilibrium again from its JSON alone, when a job is resumed.

A profile does not carry its box. So the list uses one that follows from the point, wherever it can.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from gmpy2 import mpq

from solvers.core.candidate import RADIUS, Candidate
from solvers.n_player.checker import Box


def plain_box(mixes: Sequence[Sequence[mpq]]) -> Box:
    """Each action played trades probability with its player's likeliest, and ties with it."""
    centre, directions, ties = list[mpq](), [], []
    for player, mix in enumerate(mixes):
        start, likeliest = len(centre), mix.index(max(mix))
        for action, share in enumerate(mix):
            if share and action != likeliest:
                directions.append({start + action: mpq(1), start + likeliest: mpq(-1)})
                ties.append((player, action, likeliest))
        centre += mix
    most_moved = max(sum(map(bool, mix)) for mix in mixes) - 1
    return Box(centre, directions, ties, RADIUS / (2 * most_moved))


def relisted(profile: Mapping[str, Any]) -> Candidate:
    mixes = [[*map(mpq, mix)] for mix in profile["exact"]["strategies"]]
    box = plain_box(mixes) if profile.get("radius") else None
    return Candidate([share for mix in mixes for share in mix], profile["found_by"], box)
