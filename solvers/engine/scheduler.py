"""Sharing time in fixed proportions, by stride scheduling (Waldspurger and Weihl, 1995).

Each member has a virtual clock: the work that it has had, divided by its share. The one whose clock
is furthest behind goes next. Work is estimated and not timed, so a seed always gives the same run.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

W = TypeVar("W")


@dataclass(slots=True, eq=False)
class Share(Generic[W]):
    work: W
    share: float = 1
    clock: float = 0
    spent: int = 0  # estimated nanoseconds

    def charge(self, nanoseconds: int) -> None:
        self.spent += nanoseconds
        self.clock += nanoseconds / self.share


S = TypeVar("S", bound=Share)


def next_due(members: Iterable[S], now: float = 0) -> S:
    """A clock that is behind `now` counts as `now`, so one that joins late is owed nothing."""
    return min(members, key=lambda member: max(member.clock, now))
