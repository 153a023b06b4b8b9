"""Several searches taking turns as one."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from solvers.kernels.vectors.meter import QUANTUM_NS
from solvers.proof.candidate import Candidate
from solvers.proof.certificate import proof_cost
from solvers.searching.checkpoint import resume, snapshot
from solvers.searching.search import Search


@dataclass(slots=True)
class Member:
    """A search that is built on its first turn, so that an easy game never pays for it."""

    build: Callable[[], Search]
    search: Search | None = None
    spent: int = 0  # estimated nanoseconds, with the proofs that it asked for
    clock: float = 0  # the same, with each turn divided by the share that it had then
    share: float = 1

    def started(self) -> Search:
        if self.search is None:
            self.search = self.build()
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
        live = [name for name in shares if shares[name] and not self.members[name].exhausted]
        name = min(live, key=lambda name: max(self.members[name].clock, self.clock), default=None)
        if name:
            member = self.members[name]
            member.clock = self.clock = max(member.clock, self.clock)
            member.share = shares[name]
        return name

    def work(self) -> list[Candidate]:
        name = self.choose()
        self.exhausted = name is None
        return self.give_turn(name) if name else []

    def give_turn(self, name: str) -> list[Candidate]:
        member = self.members[name]
        candidates = self.delegate(member.started())
        cost = max(self.last_cost, QUANTUM_NS)
        cost += sum(proof_cost(end.bases[0]) for end in candidates if end.bases)
        member.spent += cost
        member.clock += cost / member.share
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
