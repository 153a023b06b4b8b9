"""Several searches taking turns as one."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solvers.proof.candidate import Candidate
from solvers.searching.checkpoint import resume, snapshot
from solvers.searching.search import Search


@dataclass(slots=True)
class Member:
    """A search that is built on its first turn, so that an easy game never pays for it."""

    build: Callable[[], Search]
    search: Search | None = None
    turns: int = 0

    def started(self) -> Search:
        if self.search is None:
            self.search = self.build()
        return self.search

    @property
    def exhausted(self) -> bool:
        return self.search is not None and self.search.exhausted


class Portfolio(Search):
    """Subclasses say whose turn it is. Turns are counted, not timed, so a seed repeats."""

    saved = ("member_states",)

    def __init__(self, members: dict[str, Member]) -> None:
        super().__init__()
        self.members = members

    @abstractmethod
    def choose(self) -> Member | None:
        """None when every member is exhausted."""

    def fairest(self, shares: dict[str, float]) -> Member | None:
        """The live member furthest behind its share of turns."""
        live = [
            name for name, share in shares.items() if share and not self.members[name].exhausted
        ]
        behind = min(
            live, key=lambda name: (self.members[name].turns + 1) / shares[name], default=""
        )
        return self.members.get(behind)

    def work(self) -> list[Candidate]:
        member = self.choose()
        if member is None:
            self.exhausted = True
            return []
        member.turns += 1
        return self.delegate(member.started())

    def _started(self) -> list[Search]:
        return [member.search for member in self.members.values() if member.search]

    @property
    def movable(self) -> bool:  # type: ignore[override]
        return all(search.movable or search.exhausted for search in self._started())

    @property
    def member_states(self) -> dict[str, Any]:
        return {
            name: (member.turns, snapshot(member.search))
            for name, member in self.members.items()
            if member.search
        }

    @member_states.setter
    def member_states(self, states: dict[str, Any]) -> None:
        for name, (turns, state) in states.items():
            self.members[name].turns = turns
            resume(self.members[name].started(), state)

    def close(self) -> None:
        for search in self._started():
            search.close()
