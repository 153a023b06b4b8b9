"""The process that does one heavy piece of reading for the API, and then exits.

Its standard input is the order, and the file descriptor named there is the body. It answers on
standard output: the result, or with a non-zero exit code the arguments of the error.
"""

import os
import sys
from collections.abc import Callable

import msgspec

from app.api import parsing
from app.request_limits import RequestLimits
from solvers.games.errors import InputTooLarge, InvalidInput

Chore = Callable[[bytes, parsing.Envelope, RequestLimits], bytes]
REFUSALS: dict[int, type[InvalidInput]] = {3: InputTooLarge, 4: InvalidInput}


class Order(msgspec.Struct):
    chore: str
    body_fd: int
    envelope: parsing.Envelope
    limits: dict[str, int | float]


def main() -> int:
    order = msgspec.json.decode(sys.stdin.buffer.read(), type=Order)
    chore: Chore = getattr(parsing, order.chore)
    try:
        with os.fdopen(order.body_fd, "rb") as body:
            answer = chore(body.read(), order.envelope, RequestLimits.model_validate(order.limits))
        code = 0
    except MemoryError:
        answer, code = msgspec.json.encode(["the input needs more memory than there is"]), 3
    except InvalidInput as error:
        answer = msgspec.json.encode([str(error).encode(errors="replace").decode(), error.choices])
        code = next(code for code, kind in REFUSALS.items() if isinstance(error, kind))
    sys.stdout.buffer.write(answer)
    return code
