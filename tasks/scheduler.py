"""How one worker process divides its core among jobs.

A new job gets a short first look at once, even from inside another job's step. Longer jobs take
turns in slices and move between processes through their checkpoints.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import Literal

from redis import RedisError

from tasks.store.records import Claim
from tasks.store.worker_side import WorkerStore
from tasks.turn import Turn

FIRST_LOOK_S = 0.03
SLICE_S = 0.5
_SLICES_PER_SETUP = 20  # a game that is slow to load gets longer slices
_LONGEST_DETOUR_S = 0.1  # a flood of new jobs must not starve the old ones
_IDLE_WORKERS_FIRST_S = 0.004
_MOST_NESTED = 4
_MOST_HELD = 16


class Scheduler:
    def __init__(
        self, store: WorkerStore, ring: Callable[[int], None], stopping: Callable[[], bool]
    ) -> None:
        self._store, self._ring, self._stopping = store, ring, stopping
        self._held: deque[Turn] = deque()  # one movable search, and any that cannot move
        self._active: list[Turn] = []
        self._leased: set[Turn] = set()

    def claims(self) -> list[Claim]:
        """Safe to call from the heartbeat's thread."""
        return [turn.claim for turn in self._leased.copy()]

    def work_until_idle(self) -> None:
        try:
            while not self._stopping():
                found_fresh = self._first_looks()
                self._pick_up()
                if self._held:
                    self._slice(self._held.popleft())
                elif not found_fresh:
                    return
        finally:
            self._held.clear()
            for turn in self._leased.copy():
                self._release(turn)

    def _claim(self, queue: Literal["fresh", "waiting"], min_age_s: float = 0) -> Turn | None:
        try:
            claim = self._store.claim(queue, min_age_s)
        except RedisError:
            return None
        if claim is None:
            return None
        turn = Turn(self._store, claim, self._give_way, self._stopping)
        self._leased.add(turn)
        return turn

    def _first_looks(self) -> bool:
        """Look at new jobs for a while. True if there may be more."""
        give_up = time.monotonic() + _LONGEST_DETOUR_S
        while time.monotonic() < give_up and not self._stopping():
            busy = bool(self._held or self._active)
            turn = self._claim("fresh", _IDLE_WORKERS_FIRST_S if busy else 0)
            if turn is None:
                return False
            if self._work(turn, FIRST_LOOK_S):
                if busy:
                    self._release(turn)
                else:
                    self._held.append(turn)
        return True

    def _give_way(self, turn: Turn) -> None:
        in_first_look = turn.claim.turn == 1 and (
            time.monotonic() - turn.stretch_started < 2 * FIRST_LOOK_S
        )
        if not in_first_look and len(self._active) < _MOST_NESTED:
            self._first_looks()

    def _pick_up(self) -> None:
        has_room = len(self._held) < _MOST_HELD and not any(turn.movable for turn in self._held)
        if has_room and (turn := self._claim("waiting")):
            self._held.append(turn)

    def _slice(self, turn: Turn) -> None:
        if not self._work(turn, max(SLICE_S, _SLICES_PER_SETUP * turn.setup_s)):
            return
        if turn.movable and (turn.backlog.waiting or self._held):
            self._release(turn)
        else:
            turn.save()
            self._held.append(turn)

    def _work(self, turn: Turn, seconds: float) -> bool:
        """True if the search goes on."""
        self._active.append(turn)
        try:
            if not turn.over:
                turn.work(seconds)
        finally:
            self._active.pop()
        if turn.over:
            self._leased.discard(turn)
        return not turn.over

    def _release(self, turn: Turn) -> None:
        turn.release()
        self._leased.discard(turn)
        self._ring(turn.backlog.bells)
