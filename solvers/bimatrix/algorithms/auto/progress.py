"""The progress of each member of `auto`, and the share of the time that it gets for that."""

import math
from typing import NamedTuple

from solvers.engine.portfolio import Member

_LEADING, _GAINING, _STALLED = 4, 1, 0.2
SHORT_PATH = 6  # pivots for each action; past that, a path is likely to be very long


class MemberProgress(NamedTuple):
    members: dict[str, Member]
    gains: dict[str, tuple[float, int]]  # a member's ε when it last halved, and its spending then
    actions: int

    def epsilon(self, name: str) -> float:
        search = self.members[name].search
        return float(search.meter["best"]) if search else math.inf

    def update(self, name: str) -> float:
        """Call after a member's turn. Returns its ε."""
        epsilon = self.epsilon(name)
        if epsilon < self.gains.get(name, (math.inf, 0))[0] / 2:
            self.gains[name] = epsilon, self.members[name].spent
        return epsilon

    def is_gaining(self, name: str) -> bool:
        """Whether it has halved its ε in the latter half of its time, or has none yet."""
        return name not in self.gains or self.members[name].spent <= 2 * self.gains[name][1]

    def shares(self, active: list[str]) -> dict[str, float]:
        # A descent finds no equilibria, and learning none once it has stalled, so neither leads.
        contenders = [
            name
            for name in active
            if name != "descent" and (name != "learning" or self.is_gaining(name))
        ]
        leader = min(contenders, key=self.epsilon, default=None)
        return {name: self._share(name, name == leader) for name in active}

    def _share(self, name: str, leads: bool) -> float:
        search = self.members[name].search
        if search and name in ("rrlh", "path"):  # their ε says little of how near the end is
            return _GAINING if search.steps < SHORT_PATH * self.actions else _STALLED
        if leads or (name == "learning" and name not in self.gains):
            return _LEADING
        return _GAINING if self.is_gaining(name) else _STALLED
