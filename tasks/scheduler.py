"""How one worker process divides its core among jobs.

A new job at once gets a *first look*: a few hundredths of a second, in which most small games are
solved. It preempts any running job for that, even inside a step. Longer jobs take time slices in
turn, and move between processes through their checkpoints. Time is shared fairly between the jobs'
owners first, and then between each owner's jobs.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable

from redis import RedisError

from tasks.chunk_runner import ChunkRunner
from tasks.claim_runner import ClaimRunner
from tasks.memory import LARGE_GAME_BYTES, return_freed_memory
from tasks.search_runner import SearchRunner
from tasks.store.records import Claim
from tasks.store.worker_side import Queue, WorkerStore

FIRST_LOOK_S = 0.03
SLICE_S = 0.5
_SLICES_PER_SETUP = 20
_LONGEST_PREEMPTION_S = 0.1  # a flood of new jobs must not starve the old ones
_COOLDOWN = 3  # an owner that preempts another waits this many times as long before it may again
_IDLE_WORKERS_FIRST_S = 0.004  # a busy process leaves a job younger than this to an idle one
_MOST_NESTED, _MOST_HELD = 3, 16  # of one owner's searches
_MOST_NESTED_IN_ALL, _MOST_HELD_IN_ALL = 8, 48


def slice_seconds(setup_s: float, is_movable: bool) -> float:
    """A search that moves is loaded again for each slice, so one slow to load gets longer ones."""
    return max(SLICE_S, _SLICES_PER_SETUP * setup_s) if is_movable else SLICE_S


class Scheduler:
    def __init__(
        self, store: WorkerStore, wake_workers: Callable[[int], None], stopping: Callable[[], bool]
    ) -> None:
        self._store, self._wake_workers, self._stopping = store, wake_workers, stopping
        self._held: list[ClaimRunner] = []  # one movable search, and any that cannot move
        self._active: list[ClaimRunner] = []
        self._leased: set[ClaimRunner] = set()
        self._sliced_at: dict[bytes, float] = {}  # by owner
        self._cooldown_until: dict[bytes, float] = {}  # of owners that have preempted another

    def claims(self) -> list[Claim]:
        """Safe to call from the heartbeat's thread."""
        return [runner.claim for runner in self._leased.copy()]

    def work_until_idle(self) -> None:
        try:
            while not self._stopping():
                found_fresh = self._first_looks()
                self._claim_waiting()
                if self._held:
                    self._slice(self._next_held())
                elif not found_fresh:
                    return
        finally:
            self._held.clear()
            for runner in self._leased.copy():
                self._release(runner)

    def _claim(
        self, queue: Queue, min_age_s: float, skipped_owners: Iterable[bytes]
    ) -> ClaimRunner | None:
        try:
            claim = self._store.claim(queue, min_age_s, skipped_owners)
        except RedisError:
            return None
        if claim is None:
            return None
        kind = ChunkRunner if claim.chunk else SearchRunner
        runner = kind(self._store, claim, self._preempt, self._stopping)
        self._leased.add(runner)
        return runner

    def _first_looks(self) -> bool:
        """Give new jobs their first looks, for a while. True if there may be more."""
        give_up = time.monotonic() + _LONGEST_PREEMPTION_S
        while time.monotonic() < give_up and not self._stopping():
            busy = bool(self._held or self._active)
            runner = self._claim("fresh", _IDLE_WORKERS_FIRST_S * busy, self._owners_to_skip())
            if runner is None:
                return False
            started, owner = time.monotonic(), runner.claim.owner
            if self._work(runner, FIRST_LOOK_S):
                if busy:
                    self._release(runner)
                else:
                    self._held.append(runner)
            if any(other.claim.owner != owner for other in self._active):
                self._cooldown_until[owner] = time.monotonic() + _COOLDOWN * (
                    time.monotonic() - started
                )
        return True

    def _owners_to_skip(self) -> set[bytes]:
        """Owners whose new jobs may not cut in now."""
        if not self._active:
            return set()
        now, nested = time.monotonic(), Counter(runner.claim.owner for runner in self._active)
        owners = {owner for owner, count in nested.items() if count >= _MOST_NESTED}
        owners |= {owner for owner, until in self._cooldown_until.items() if now < until}
        for runner in self._active:
            if runner.claim.epoch == 1 and now - runner.slice_started < 2 * FIRST_LOOK_S:
                owners.add(runner.claim.owner)
        return owners

    def _preempt(self) -> None:
        if len(self._active) < _MOST_NESTED_IN_ALL:
            self._first_looks()

    def _claim_waiting(self) -> None:
        if len(self._held) < _MOST_HELD_IN_ALL and not any(runner.movable for runner in self._held):
            held = Counter(runner.claim.owner for runner in self._held)
            if runner := self._claim("waiting", 0, (o for o in held if held[o] >= _MOST_HELD)):
                self._held.append(runner)

    def _next_held(self) -> ClaimRunner:
        runner = min(self._held, key=lambda runner: self._sliced_at.get(runner.claim.owner, 0))
        self._held.remove(runner)
        self._sliced_at[runner.claim.owner] = time.monotonic()
        return runner

    def _slice(self, runner: ClaimRunner) -> None:
        if not self._work(runner, slice_seconds(runner.setup_s, runner.movable)):
            return
        if runner.movable and (runner.backlog.waiting or self._held):
            self._release(runner)
        else:
            runner.save()
            self._held.append(runner)

    def _work(self, runner: ClaimRunner, seconds: float) -> bool:
        """True if the search goes on."""
        self._active.append(runner)
        try:
            if not runner.over:
                runner.work(seconds)
        finally:
            self._active.pop()
        if runner.over:
            self._forget(runner)
        return not runner.over

    def _release(self, runner: ClaimRunner) -> None:
        runner.release()
        self._wake_workers(runner.backlog.wake_ups)
        self._forget(runner)

    def _forget(self, runner: ClaimRunner) -> None:
        self._leased.discard(runner)
        if runner.game_bytes > LARGE_GAME_BYTES:
            return_freed_memory()
