"""The API's side of its reader processes: starting, reusing and killing them."""

import asyncio
import contextlib
import os
from asyncio.subprocess import PIPE, Process
from typing import IO

import msgspec

from app.api.problems import Refusal
from app.api.reader_process import LENGTH, PackedError, ReadRequest
from app.own_command import ANYNASH
from app.request_limits import MEBIBYTE

_IDLE_S = 30  # a process takes about a second to start


class Readers:
    def __init__(self) -> None:
        self._idle: dict[Process, asyncio.TimerHandle] = {}

    async def read(self, request: ReadRequest, body: IO[bytes], most_kept_bytes: int) -> bytes:
        """A process that has handled more than `most_kept_bytes` ends, to give its memory back.
        So does one whose work is cancelled."""
        reader, size = await self._take(), body.seek(0, os.SEEK_END)
        body.seek(0)
        is_kept = False
        try:
            await _send(reader, msgspec.json.encode(request), body, size)
            packed_error = msgspec.json.decode(await _receive(reader), type=PackedError | None)
            result = await _receive(reader)
            is_kept = size + len(result) <= most_kept_bytes and not (
                packed_error and packed_error.is_too_large
            )
        except (ConnectionError, RuntimeError, asyncio.IncompleteReadError):
            raise Refusal("reader_failed", "the process reading the input died") from None
        finally:
            if is_kept:
                loop = asyncio.get_running_loop()
                self._idle[reader] = loop.call_later(_IDLE_S, self._end, reader)
            else:
                self._end(reader)
        if packed_error:
            raise packed_error.error()
        return result

    def close(self) -> None:
        for reader in [*self._idle]:
            self._end(reader)

    async def _take(self) -> Process:
        while self._idle:
            reader, ending = self._idle.popitem()
            ending.cancel()
            if reader.returncode is None:
                return reader
        return await asyncio.create_subprocess_exec(
            *ANYNASH, "read-body", stdin=PIPE, stdout=PIPE, limit=MEBIBYTE
        )

    def _end(self, reader: Process) -> None:
        self._idle.pop(reader, None)
        with contextlib.suppress(ProcessLookupError):
            reader.kill()


async def _send(reader: Process, request: bytes, body: IO[bytes], size: int) -> None:
    assert reader.stdin
    reader.stdin.write(LENGTH.pack(len(request)) + request + LENGTH.pack(size))
    while piece := body.read(MEBIBYTE):
        reader.stdin.write(piece)
        await reader.stdin.drain()


async def _receive(reader: Process) -> bytes:
    assert reader.stdout
    (length,) = LENGTH.unpack(await reader.stdout.readexactly(LENGTH.size))
    return await reader.stdout.readexactly(length)
