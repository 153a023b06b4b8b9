"""How one worker process divides its core among jobs.

A new job gets a short first look at once, even from inside another job's step. Longer jobs take
turns in slices and move between processes through their checkpoints. Looks and
turns are shared between the jobs' owners first, and then between each owner's jobs.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable

from redis import RedisError

from tasks.chunk_turn import ChunkTurn
from tasks.memory import LARGE_GAME_BYTES, return_freed_memory
from tasks.search_turn import SearchTurn
from tasks.store.records import Claim
from tasks.store.worker_side import Queue, WorkerStore
from tasks.turn import Turn

FIRST_LOOK_S = 0.03
SLICE_S = 0.5
_SLICES_PER_SETUP = 20
_LONGEST_DETOUR_S = 0.1  # a flood of new jobs must not starve the old ones
_REST = 3  # times as long as a look that cut into another owner's turn, before the next such
_IDLE_WORKERS_FIRST_S = 0.004
_MOST_NESTED, _MOST_HELD = 3, 16  # of one owner's searches
_MOST_NESTED_IN_ALL, _MOST_HELD_IN_ALL = 8, 48


def slice_seconds(setup_s: float, is_movable: bool) -> float:
    """A search that moves is loaded again for each slice, so one slow to load gets longer ones."""
    return max(SLICE_S, _SLICES_PER_SETUP * setup_s) if is_movable else SLICE_S


class Scheduler:
    def __init__(
        self, store: WorkerStore, ring: Callable[[int], None], stopping: Callable[[], bool]
    ) -> None:
        self._store, self._ring, self._stopping = store, ring, stopping
        self._held: list[Turn] = []  # one movable search, and any that cannot move
        self._active: list[Turn] = []
        self._leased: set[Turn] = set()
        self._sliced_at: dict[bytes, float] = {}  # by owner
        self._resting_until: dict[bytes, float] = {}  # owners that have cut into another's turn

    def claims(self) -> list[Claim]:
        """Safe to call from the heartbeat's thread."""
        return [turn.claim for turn in self._leased.copy()]

    def work_until_idle(self) -> None:
        try:
            while not self._stopping():
                found_fresh = self._first_looks()
                self._pick_up()
                if self._held:
                    self._slice(self._next_held())
                elif not found_fresh:
                    return
        finally:
            self._held.clear()
            for turn in self._leased.copy():
                self._release(turn)

    def _claim(self, queue: Queue, min_age_s: float, besides: Iterable[bytes]) -> Turn | None:
        try:
            claim = self._store.claim(queue, min_age_s, besides)
        except RedisError:
            return None
        if claim is None:
            return None
        kind = ChunkTurn if claim.chunk else SearchTurn
        turn = kind(self._store, claim, self._give_way, self._stopping)
        self._leased.add(turn)
        return turn

    def _first_looks(self) -> bool:
        """Look at new jobs for a while. True if there may be more."""
        give_up = time.monotonic() + _LONGEST_DETOUR_S
        while time.monotonic() < give_up and not self._stopping():
            busy = bool(self._held or self._active)
            turn = self._claim("fresh", _IDLE_WORKERS_FIRST_S * busy, self._not_to_look_at())
            if turn is None:
                return False
            started, owner = time.monotonic(), turn.claim.owner
            if self._work(turn, FIRST_LOOK_S):
                if busy:
                    self._release(turn)
                else:
                    self._held.append(turn)
            if any(other.claim.owner != owner for other in self._active):
                self._resting_until[owner] = time.monotonic() + _REST * (time.monotonic() - started)
        return True

    def _not_to_look_at(self) -> set[bytes]:
        """Owners whose new jobs may not cut in now."""
        if not self._active:
            return set()
        now, nested = time.monotonic(), Counter(turn.claim.owner for turn in self._active)
        owners = {owner for owner, count in nested.items() if count >= _MOST_NESTED}
        owners |= {owner for owner, until in self._resting_until.items() if now < until}
        for turn in self._active:
            if turn.claim.turn == 1 and now - turn.stretch_started < 2 * FIRST_LOOK_S:
                owners.add(turn.claim.owner)
        return owners

    def _give_way(self) -> None:
        if len(self._active) < _MOST_NESTED_IN_ALL:
            self._first_looks()

    def _pick_up(self) -> None:
        if len(self._held) < _MOST_HELD_IN_ALL and not any(turn.movable for turn in self._held):
            held = Counter(turn.claim.owner for turn in self._held)
            if turn := self._claim("waiting", 0, (o for o in held if held[o] >= _MOST_HELD)):
                self._held.append(turn)

    def _next_held(self) -> Turn:
        turn = min(self._held, key=lambda turn: self._sliced_at.get(turn.claim.owner, 0))
        self._held.remove(turn)
        self._sliced_at[turn.claim.owner] = time.monotonic()
        return turn

    def _slice(self, turn: Turn) -> None:
        if not self._work(turn, slice_seconds(turn.setup_s, turn.movable)):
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
            self._let_go(turn)
        return not turn.over

    def _release(self, turn: Turn) -> None:
        turn.release()
        self._ring(turn.backlog.bells)
        self._let_go(turn)

    def _let_go(self, turn: Turn) -> None:
        self._leased.discard(turn)
        if turn.game_bytes > LARGE_GAME_BYTES:
            return_freed_memory()
