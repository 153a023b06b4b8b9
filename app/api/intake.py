"""Receiving a body and reading it without stalling other requests.

A tiny body is read on the spot and a middling one on a thread. Whatever proves large or slow is
spooled to disk and read by a reader process, which can be killed and whose memory comes back.

Where there are several keys, each has one body read at a time. A thread holds up the whole API, so
a key that has used its allowance of time on threads is sent to a process too.
"""

import asyncio
import threading
import time
from collections import defaultdict
from collections.abc import AsyncIterator
from tempfile import SpooledTemporaryFile
from typing import IO

from fastapi import Request

from app.api.hanging_up import unless_hung_up
from app.api.parsing import Envelope
from app.api.problems import Refusal
from app.api.reader_process import Chore, Order
from app.api.readers import Readers
from app.request_limits import MEBIBYTE, RequestLimits
from solvers.core.errors import InputTooLarge, TooManyBytes
from solvers.interrupt import watching
from solvers.kernels.compiling.waiting import load

HEAVY_BYTES = 16 * MEBIBYTE
_TINY_BYTES = 2**14
_INLINE_S, _THREAD_S = 0.005, 0.75  # of processor time, so that a busy machine sends no more away
_WAITING = 4  # times as long by the wall clock, since a workbook is unpacked by another process
_READER_PROCESSES, _READER_PROCESSES_IF_SHARED = 2, 4
_THREAD_SHARE, _THREAD_BURST_S = 0.02, 0.5  # of the API's time, for each key
REST_S = 2.0  # for a key that has hung up on a reader process
_OF_THE_ROUTE = ("wait", "exact")


class _TooSlow(BaseException):
    """Not an Exception, so that no reader mistakes it for a damaged file."""


class _Allowance:
    def __init__(self, is_shared: bool) -> None:
        self.turn = asyncio.Semaphore(1 if is_shared else 2**20)
        self._is_shared, self._repaid_at, self.resting_until = is_shared, 0.0, 0.0

    @property
    def has_thread_time(self) -> bool:
        owed_s = (self._repaid_at - time.monotonic()) * _THREAD_SHARE
        return not self._is_shared or owed_s < _THREAD_BURST_S

    def spend(self, seconds: float) -> None:
        """A key that overspends pays for another burst, and so stays away for a while."""
        self._repaid_at = max(self._repaid_at, time.monotonic()) + seconds / _THREAD_SHARE
        if not self.has_thread_time:
            self._repaid_at += _THREAD_BURST_S / _THREAD_SHARE

    def rest(self) -> None:
        """Hanging up ends a reader process, and starting the next one holds up the API."""
        self.resting_until = time.monotonic() + REST_S * self._is_shared


class Intake:
    def __init__(self, limits: RequestLimits, is_shared: bool) -> None:
        self._limits = RequestLimits(**{n: getattr(limits, n) for n in RequestLimits.model_fields})
        self._readers = Readers()
        self._reader_turn = asyncio.Semaphore(
            _READER_PROCESSES_IF_SHARED if is_shared else _READER_PROCESSES
        )
        self._allowances: dict[str, _Allowance] = defaultdict(lambda: _Allowance(is_shared))
        self._tiny, self._middling = (
            self._limits.model_copy(
                update={"max_unpacked_bytes": min(size, limits.max_unpacked_bytes)}
            )
            for size in (_TINY_BYTES, HEAVY_BYTES)
        )

    def close(self) -> None:
        self._readers.close()

    async def read_request(
        self, request: Request, owner: str, chore: Chore, *, solves: bool = False
    ) -> bytes:
        """A chore that `solves` is never quick, however small the body."""
        self._check_size(int(request.headers.get("content-length", 0)))
        query = [
            pair for pair in request.query_params.multi_items() if pair[0] not in _OF_THE_ROUTE
        ]
        envelope = Envelope(query, request.headers.get("content-type", ""))
        chunks = self._within_limit(request.stream())
        return await self.read(request, owner, chunks, envelope, chore, solves)

    async def read(
        self,
        request: Request,
        owner: str,
        chunks: AsyncIterator[bytes],
        envelope: Envelope,
        chore: Chore,
        solves: bool = False,
    ) -> bytes:
        with SpooledTemporaryFile(HEAVY_BYTES) as spool:
            try:
                async for chunk in chunks:
                    spool.write(chunk)
            except OSError:
                raise Refusal("reader_failed", "there is no disk space for the body") from None
            size = spool.tell()
            spool.seek(0)
            is_tiny = size <= _TINY_BYTES and not solves
            if is_tiny and (
                answer := _attempt(chore, spool.read(), envelope, self._tiny, _INLINE_S)
            ):
                return answer
            reading = self._in_turn(self._allowances[owner], chore, spool, size, envelope, solves)
            return await unless_hung_up(request, reading)

    async def _in_turn(
        self,
        allowance: _Allowance,
        chore: Chore,
        body: IO[bytes],
        size: int,
        envelope: Envelope,
        solves: bool,
    ) -> bytes:
        async with allowance.turn:
            if size <= HEAVY_BYTES and allowance.has_thread_time:
                if solves:
                    await asyncio.to_thread(load)  # slow once, and no fault of this body
                body.seek(0)
                if answer := await self._on_a_thread(allowance, chore, body.read(), envelope):
                    return answer
            await asyncio.sleep(allowance.resting_until - time.monotonic())
            async with self._reader_turn:
                try:
                    return await self._in_a_process(chore, body, envelope)
                except asyncio.CancelledError:
                    allowance.rest()
                    raise

    async def _on_a_thread(
        self, allowance: _Allowance, chore: Chore, body: bytes, envelope: Envelope
    ) -> bytes | None:
        started, given_up = time.monotonic(), threading.Event()
        work = chore, body, envelope, self._middling, _THREAD_S, given_up
        try:
            return await asyncio.to_thread(_attempt, *work)
        finally:
            given_up.set()
            allowance.spend(time.monotonic() - started)

    async def _in_a_process(self, chore: Chore, body: IO[bytes], envelope: Envelope) -> bytes:
        order = Order(chore.__name__, envelope, self._limits.model_dump())
        try:
            async with asyncio.timeout(limit := self._limits.max_parse_s):
                return await self._readers.read(order, body, HEAVY_BYTES)
        except TimeoutError:
            raise InputTooLarge(f"the input takes over {limit:g} s to read, the limit") from None

    def _check_size(self, size: int) -> None:
        if size > self._limits.max_body_bytes:
            raise InputTooLarge(f"the body is over {self._limits.max_body_bytes} bytes, the limit")

    async def _within_limit(self, chunks: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
        size = 0
        async for chunk in chunks:
            size += len(chunk)
            self._check_size(size)
            yield chunk


def _attempt(
    chore: Chore,
    body: bytes,
    envelope: Envelope,
    limits: RequestLimits,
    seconds: float,
    given_up: threading.Event | None = None,
) -> bytes | None:
    """None if the chore is too large or too slow to be done here."""
    give_up, latest = time.thread_time() + seconds, time.monotonic() + _WAITING * seconds

    def watch() -> None:
        is_late = time.thread_time() > give_up or time.monotonic() > latest
        if is_late or (given_up and given_up.is_set()):
            raise _TooSlow

    try:
        with watching(watch):
            return chore(body, envelope, limits)
    except _TooSlow:
        return None
    except TooManyBytes:
        if limits.max_unpacked_bytes in (_TINY_BYTES, HEAVY_BYTES):
            return None
        raise
