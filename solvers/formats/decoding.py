"""From bytes to text: the one place that knows about compression and encodings."""

import codecs
import gzip
import io
import zlib

from solvers.errors import InvalidInput
from solvers.limits import Limits

GZIP_MAGIC = b"\x1f\x8b"
_CHUNK = 2**20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def unpack(data: bytes, limits: Limits) -> bytes:
    if not data.startswith(GZIP_MAGIC):
        limits.check_bytes(len(data))
        return data
    try:
        # Measure first, keeping nothing, so that a bomb is refused before it costs memory.
        with gzip.open(io.BytesIO(data)) as stream:
            first = stream.read(4 * _CHUNK)
            size = len(first)
            limits.check_bytes(size)
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                limits.check_bytes(size)
        return first if size == len(first) else gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidInput(f"the gzip data is damaged or cut short: {error}") from None


def decode_text(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        raise InvalidInput(f"the game is not {encoding} text: {error}") from None


def line_and_column(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line} column {column}"
