"""Several searches taking turns as one."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from solvers.core.candidate import Candidate
from solvers.engine.checkpoint import resume, snapshot
from solvers.engine.scheduler import Share, next_due
from solvers.engine.search import Search
from solvers.kernels.vectors.meter import QUANTUM_NS


@dataclass(slots=True, eq=False)
class Member(Share[Callable[[], Search]]):
    """Its `work` builds the search on its first turn, so that an easy game never pays for it."""

    search: Search | None = None

    def started(self) -> Search:
        if self.search is None:
            self.search = self.work()
        return self.search

    @property
    def exhausted(self) -> bool:
        return self.search is not None and self.search.exhausted

    @property
    def failed(self) -> bool:
        return self.search is not None and self.search.floats_failed


class Portfolio(Search):
    """Subclasses say whose turn it is. Turns are costed, not timed, so a seed repeats."""

    saved: ClassVar[tuple[str, ...]] = ("member_states", "clock")

    def __init__(self, members: dict[str, Member]) -> None:
        super().__init__()
        self.members, self.clock = members, 0.0

    @abstractmethod
    def choose(self) -> str | None:
        """None when every member is exhausted."""

    def fairest(self, shares: dict[str, float]) -> str | None:
        """The live member furthest behind its share. One that joins late is owed nothing."""
        names = {self.members[name]: name for name, share in shares.items() if share}
        if not (live := [member for member in names if not member.exhausted]):
            return None
        member = next_due(live, self.clock)
        member.clock = self.clock = max(member.clock, self.clock)
        member.share = shares[names[member]]
        return names[member]

    def proof_cost(self, candidate: Candidate) -> int:
        """The estimated nanoseconds of judging it, which are charged to its member."""
        return 0

    def work(self) -> list[Candidate]:
        name = self.choose()
        self.exhausted = name is None
        return self.give_turn(name) if name else []

    def give_turn(self, name: str) -> list[Candidate]:
        member = self.members[name]
        candidates = self.delegate(member.started())
        member.charge(max(self.last_cost, QUANTUM_NS) + sum(map(self.proof_cost, candidates)))
        return candidates

    def _started(self) -> list[Search]:
        return [member.search for member in self.members.values() if member.search]

    @property
    def movable(self) -> bool:  # type: ignore[override]
        return all(search.movable or search.exhausted for search in self._started())

    @property
    def member_states(self) -> dict[str, Any]:
        return {
            name: (member.spent, member.clock, member.share, snapshot(member.search))
            for name, member in self.members.items()
            if member.search
        }

    @member_states.setter
    def member_states(self, states: dict[str, Any]) -> None:
        for name, stored in states.items():
            member = self.members[name]
            member.spent, member.clock, member.share, state = stored
            resume(member.started(), state)

    def close(self) -> None:
        for search in self._started():
            search.close()
