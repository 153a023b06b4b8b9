"""The process that does heavy reading for the API, one request at a time, until its input ends.

On standard input come a request and a body, and on standard output go any error and a result.
Each of the four is preceded by its length.
"""

import os
import struct
import sys
from collections.abc import Callable
from typing import IO

import msgspec

from app.api import parsing
from app.request_limits import RequestLimits
from solvers.core.errors import Choice, InputTooLarge, InvalidInput

Handler = Callable[[bytes, parsing.Envelope, RequestLimits], bytes]  # a function of `parsing`
LENGTH = struct.Struct("<Q")


class ReadRequest(msgspec.Struct):
    handler: str
    envelope: parsing.Envelope
    limits: dict[str, int | float]


class PackedError(msgspec.Struct):
    """An `InvalidInput` on its way between the processes."""

    message: str
    choices: list[Choice]
    code: str
    pointer: str | None
    is_too_large: bool

    @classmethod
    def of(cls, error: InvalidInput) -> "PackedError":
        message = str(error).encode(errors="replace").decode()
        return cls(
            message, error.choices, error.code, error.pointer, isinstance(error, InputTooLarge)
        )

    def error(self) -> InvalidInput:
        kind = InputTooLarge if self.is_too_large else InvalidInput
        return kind(self.message, self.choices, code=self.code, pointer=self.pointer)


def _receive() -> bytes:
    length = sys.stdin.buffer.read(LENGTH.size)
    return sys.stdin.buffer.read(*LENGTH.unpack(length)) if length else b""


def _handle(request: ReadRequest, replies: IO[bytes]) -> None:
    handler: Handler = getattr(parsing, request.handler)
    packed_error, result = None, b""
    try:
        result = handler(_receive(), request.envelope, RequestLimits.model_validate(request.limits))
    except MemoryError:
        packed_error = PackedError.of(InputTooLarge("the input needs more memory than there is"))
    except InvalidInput as error:
        packed_error = PackedError.of(error)
    for part in (msgspec.json.encode(packed_error), result):
        replies.write(LENGTH.pack(len(part)))
        replies.write(part)
    replies.flush()


def main() -> int:
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # whatever a library prints must not pass for a reply
        while request := _receive():
            _handle(msgspec.json.decode(request, type=ReadRequest), replies)
    return 0
