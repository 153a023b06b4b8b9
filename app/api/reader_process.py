"""The process that does heavy reading for the API, one order after another until its input ends.

On standard input come an order and a body, and on standard output go an outcome and a result.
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

Chore = Callable[[bytes, parsing.Envelope, RequestLimits], bytes]
LENGTH = struct.Struct("<Q")


class Order(msgspec.Struct):
    chore: str
    envelope: parsing.Envelope
    limits: dict[str, int | float]


class Fault(msgspec.Struct):
    """An `InvalidInput` on its way between the processes."""

    message: str
    choices: list[Choice]
    code: str
    pointer: str | None
    is_too_large: bool

    @classmethod
    def of(cls, error: InvalidInput) -> "Fault":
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


def _carry_out(order: Order, replies: IO[bytes]) -> None:
    chore: Chore = getattr(parsing, order.chore)
    fault, result = None, b""
    try:
        result = chore(_receive(), order.envelope, RequestLimits.model_validate(order.limits))
    except MemoryError:
        fault = Fault.of(InputTooLarge("the input needs more memory than there is"))
    except InvalidInput as error:
        fault = Fault.of(error)
    for part in (msgspec.json.encode(fault), result):
        replies.write(LENGTH.pack(len(part)))
        replies.write(part)
    replies.flush()


def main() -> int:
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # whatever a library prints must not pass for a reply
        while order := _receive():
            _carry_out(msgspec.json.decode(order, type=Order), replies)
    return 0
