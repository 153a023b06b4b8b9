"""Receiving a body and reading it without stalling other requests.

A tiny body is read on the spot and a medium one on a thread. Whatever proves large or slow is
spooled to disk and read by a reader process, which can be killed and whose memory comes back.

Where there are several keys, each has one body read at a time. A thread holds up the whole API, so
a key that has used its quota of time on threads is sent to a process too.
"""

import asyncio
import threading
import time
from collections import defaultdict
from collections.abc import AsyncIterator
from tempfile import SpooledTemporaryFile
from typing import IO

from fastapi import Request

from app.api.disconnects import unless_disconnected
from app.api.parsing import Envelope
from app.api.problems import Refusal
from app.api.reader_process import Handler, ReadRequest
from app.api.readers import Readers
from app.request_limits import MEBIBYTE, RequestLimits
from solvers.core.errors import InputTooLarge, TooManyBytes
from solvers.interrupt import watching
from solvers.kernels.compiling.waiting import load

HEAVY_BYTES = 16 * MEBIBYTE
_TINY_BYTES = 2**14
_INLINE_S, _THREAD_S = 0.005, 0.75  # of processor time, which a busy machine does not inflate
_WALL_TIME_FACTOR = 4  # wall time is limited too, since another process unpacks a workbook
_READER_PROCESSES, _READER_PROCESSES_IF_SHARED = 2, 4
_THREAD_SHARE, _THREAD_BURST_S = 0.02, 0.5  # of the API's time, for each key
COOLDOWN_S = 2.0  # for a key that disconnected while a reader process worked for it
_ROUTE_PARAMETERS = ("wait", "exact")


class _TooSlow(BaseException):
    """Not an Exception, so that no reader mistakes it for a damaged file."""


class _Quota:
    """One key's share of the API's time for reading bodies, as a leaky bucket."""

    def __init__(self, is_shared: bool) -> None:
        self.slots = asyncio.Semaphore(1 if is_shared else 2**20)
        self._is_shared, self._repaid_at, self.cooldown_until = is_shared, 0.0, 0.0

    @property
    def has_thread_time(self) -> bool:
        owed_s = (self._repaid_at - time.monotonic()) * _THREAD_SHARE
        return not self._is_shared or owed_s < _THREAD_BURST_S

    def spend(self, seconds: float) -> None:
        """A key that overspends is charged one more burst, which keeps it off threads a while."""
        self._repaid_at = max(self._repaid_at, time.monotonic()) + seconds / _THREAD_SHARE
        if not self.has_thread_time:
            self._repaid_at += _THREAD_BURST_S / _THREAD_SHARE

    def cool_down(self) -> None:
        """A disconnect ends a reader process, and starting the next one holds up the API."""
        if self._is_shared:
            self.cooldown_until = time.monotonic() + COOLDOWN_S


class Intake:
    def __init__(self, limits: RequestLimits, is_shared: bool) -> None:
        self._limits = RequestLimits(**{n: getattr(limits, n) for n in RequestLimits.model_fields})
        self._readers = Readers()
        self._reader_slots = asyncio.Semaphore(
            _READER_PROCESSES_IF_SHARED if is_shared else _READER_PROCESSES
        )
        self._quotas: dict[str, _Quota] = defaultdict(lambda: _Quota(is_shared))
        self._tiny, self._medium = (
            self._limits.model_copy(
                update={"max_unpacked_bytes": min(size, limits.max_unpacked_bytes)}
            )
            for size in (_TINY_BYTES, HEAVY_BYTES)
        )

    def close(self) -> None:
        self._readers.close()

    async def read_request(
        self, request: Request, owner: str, handler: Handler, *, solves: bool = False
    ) -> bytes:
        """`solves` marks a handler that runs a solver, and so is slow however small the body."""
        self._check_size(int(request.headers.get("content-length", 0)))
        query = [
            pair for pair in request.query_params.multi_items() if pair[0] not in _ROUTE_PARAMETERS
        ]
        envelope = Envelope(query, request.headers.get("content-type", ""))
        chunks = self._within_limit(request.stream())
        return await self.read(request, owner, chunks, envelope, handler, solves)

    async def read(
        self,
        request: Request,
        owner: str,
        chunks: AsyncIterator[bytes],
        envelope: Envelope,
        handler: Handler,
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
                answer := _attempt(handler, spool.read(), envelope, self._tiny, _INLINE_S)
            ):
                return answer
            reading = self._within_quota(
                self._quotas[owner], handler, spool, size, envelope, solves
            )
            return await unless_disconnected(request, reading)

    async def _within_quota(
        self,
        quota: _Quota,
        handler: Handler,
        body: IO[bytes],
        size: int,
        envelope: Envelope,
        solves: bool,
    ) -> bytes:
        async with quota.slots:
            if size <= HEAVY_BYTES and quota.has_thread_time:
                if solves:
                    await asyncio.to_thread(load)  # slow once, and no fault of this body
                body.seek(0)
                if answer := await self._on_a_thread(quota, handler, body.read(), envelope):
                    return answer
            await asyncio.sleep(quota.cooldown_until - time.monotonic())
            async with self._reader_slots:
                try:
                    return await self._in_a_process(handler, body, envelope)
                except asyncio.CancelledError:
                    quota.cool_down()
                    raise

    async def _on_a_thread(
        self, quota: _Quota, handler: Handler, body: bytes, envelope: Envelope
    ) -> bytes | None:
        started, given_up = time.monotonic(), threading.Event()
        work = handler, body, envelope, self._medium, _THREAD_S, given_up
        try:
            return await asyncio.to_thread(_attempt, *work)
        finally:
            given_up.set()
            quota.spend(time.monotonic() - started)

    async def _in_a_process(self, handler: Handler, body: IO[bytes], envelope: Envelope) -> bytes:
        request = ReadRequest(handler.__name__, envelope, self._limits.model_dump())
        try:
            async with asyncio.timeout(limit := self._limits.max_parse_s):
                return await self._readers.read(request, body, HEAVY_BYTES)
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
    handler: Handler,
    body: bytes,
    envelope: Envelope,
    limits: RequestLimits,
    seconds: float,
    given_up: threading.Event | None = None,
) -> bytes | None:
    """None if the handler is too large or too slow to be done here."""
    give_up, latest = time.thread_time() + seconds, time.monotonic() + _WALL_TIME_FACTOR * seconds

    def watch() -> None:
        is_late = time.thread_time() > give_up or time.monotonic() > latest
        if is_late or (given_up and given_up.is_set()):
            raise _TooSlow

    try:
        with watching(watch):
            return handler(body, envelope, limits)
    except _TooSlow:
        return None
    except TooManyBytes:
        if limits.max_unpacked_bytes in (_TINY_BYTES, HEAVY_BYTES):
            return None
        raise
