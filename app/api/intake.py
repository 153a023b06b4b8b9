"""Receiving a body and reading it without stalling other requests.

A tiny body is read on the spot and a middling one on a thread. Whatever proves large or slow is
spooled to disk and read by a reader process, which can be killed and whose memory comes back.
"""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator
from tempfile import SpooledTemporaryFile
from typing import IO

import msgspec
from fastapi import HTTPException, Request

from app.api.parsing import Envelope
from app.api.problems import RETRY_SOON
from app.api.reader_process import REFUSALS, Chore, Order
from app.own_command import ANYNASH
from app.request_limits import MEBIBYTE, RequestLimits
from solvers.games.errors import InputTooLarge, TooManyBytes
from solvers.interrupt import watching
from solvers.kernels.compiling.waiting import load

HEAVY_BYTES = 16 * MEBIBYTE
_TINY_BYTES = 2**14
_INLINE_S, _THREAD_S = 0.005, 0.75  # of processor time, so that a busy machine sends no more away
_WAITING = 4  # times as long by the wall clock, since a workbook is unpacked by another process
_READER_PROCESSES = 2


class _TooSlow(BaseException):
    """Not an Exception, so that no reader mistakes it for a damaged file."""


class Intake:
    def __init__(self, limits: RequestLimits) -> None:
        self._limits = RequestLimits(**{n: getattr(limits, n) for n in RequestLimits.model_fields})
        self._reader_processes = asyncio.Semaphore(_READER_PROCESSES)
        self._tiny, self._middling = (
            self._limits.model_copy(
                update={"max_unpacked_bytes": min(size, limits.max_unpacked_bytes)}
            )
            for size in (_TINY_BYTES, HEAVY_BYTES)
        )

    async def read_request(self, request: Request, chore: Chore, *, solves: bool = False) -> bytes:
        """A chore that `solves` is never quick, however small the body."""
        self._check_size(int(request.headers.get("content-length", 0)))
        query = [
            (name, text) for name, text in request.query_params.multi_items() if name != "wait"
        ]
        envelope = Envelope(query, request.headers.get("content-type", ""))
        return await self.read(self._within_limit(request.stream()), envelope, chore, solves)

    async def read(
        self, chunks: AsyncIterator[bytes], envelope: Envelope, chore: Chore, solves: bool = False
    ) -> bytes:
        with SpooledTemporaryFile(HEAVY_BYTES) as spool:
            try:
                async for chunk in chunks:
                    spool.write(chunk)
            except OSError:
                raise HTTPException(
                    503, "there is no disk space for the body", RETRY_SOON
                ) from None
            if spool.tell() <= HEAVY_BYTES:
                spool.seek(0)
                if answer := await self._try_here(chore, spool.read(), envelope, solves):
                    return answer
            async with self._reader_processes:
                return await self._read_in_own_process(chore, spool, envelope)

    async def _try_here(
        self, chore: Chore, body: bytes, envelope: Envelope, solves: bool
    ) -> bytes | None:
        work = chore, body, envelope
        is_tiny = len(body) <= _TINY_BYTES and not solves
        if solves:
            await asyncio.to_thread(load)  # slow once, and no fault of this body
        answer = _attempt(*work, self._tiny, _INLINE_S) if is_tiny else None
        return answer or await asyncio.to_thread(_attempt, *work, self._middling, _THREAD_S)

    def _check_size(self, size: int) -> None:
        if size > self._limits.max_body_bytes:
            raise InputTooLarge(f"the body is over {self._limits.max_body_bytes} bytes, the limit")

    async def _within_limit(self, chunks: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
        size = 0
        async for chunk in chunks:
            size += len(chunk)
            self._check_size(size)
            yield chunk

    async def _read_in_own_process(
        self, chore: Chore, body: IO[bytes], envelope: Envelope
    ) -> bytes:
        order = Order(chore.__name__, body.fileno(), envelope, self._limits.model_dump())
        body.flush()
        body.seek(0)
        reader = await asyncio.create_subprocess_exec(
            *(*ANYNASH, "read-body"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            pass_fds=[order.body_fd],
        )
        try:
            async with asyncio.timeout(self._limits.max_parse_s):
                answer, _ = await reader.communicate(msgspec.json.encode(order))
        except TimeoutError:
            limit = self._limits.max_parse_s
            raise InputTooLarge(f"the input takes over {limit:g} s to read, the limit") from None
        finally:
            with contextlib.suppress(ProcessLookupError):
                reader.kill()
        if reader.returncode in REFUSALS:
            raise REFUSALS[reader.returncode](*msgspec.json.decode(answer))
        if reader.returncode:
            raise HTTPException(503, "the process reading the input died", RETRY_SOON)
        return answer


def _attempt(
    chore: Chore, body: bytes, envelope: Envelope, limits: RequestLimits, seconds: float
) -> bytes | None:
    """None if the chore is too large or too slow to be done here."""
    give_up, latest = time.thread_time() + seconds, time.monotonic() + _WAITING * seconds

    def watch() -> None:
        if time.thread_time() > give_up or time.monotonic() > latest:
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
