"""From bytes to text: the one place that knows about compression and encodings."""

import codecs
import contextlib
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import IO

from solvers.core.errors import Choice, InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.formats.decoding.tree_size import check_tree_size
from solvers.interrupt import check_cancelled

GZIP_MAGIC = b"\x1f\x8b"
_PIECE = 2**18
_FENCE = re.compile(r"^[ \t]*+(```|~~~)[\w+-]*+[ \t]*+$", re.MULTILINE)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_CODE_PAGES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_NOT_TEXT = "the file is neither text nor a NumPy file nor a workbook"
# Bytes that Windows-1252 lacks, whole words of high bytes, and signs in the middle of a word.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}|[\xc0-\xff]{3}"
    rb"|[a-z][\x80-\x89\x8b\x8e\xa1-\xac\xae-\xb3\xb9-\xbf][a-z]"
)


def unpack(data: bytes, limits: Limits, encoding: str | None = None) -> bytes:
    """Without gzip. The size is checked first, so that too much is refused before it is held."""
    measure(io.BytesIO(data), len(data), limits, encoding)
    return gzip.decompress(data) if data.startswith(GZIP_MAGIC) else data


def measure(file: IO[bytes], size: int, limits: Limits, encoding: str | None) -> None:
    """Refuse a file that unpacks to too many bytes, or to a tree that is too large."""
    is_packed = file.read(len(GZIP_MAGIC)) == GZIP_MAGIC
    file.seek(0)
    if not is_packed:
        limits.check_bytes(size)
        _check_tree(_pieces(file, limits), limits, encoding)
        return
    try:
        with gzip.open(file) as stream:
            pieces = _pieces(stream, limits)
            _check_tree(pieces, limits, encoding)
            for _ in pieces:
                pass
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidInput(f"the gzip data is damaged or cut short: {error}") from None


def first_bytes(data: bytes) -> bytes:
    """The start of the unpacked data. Damage is left for `unpack` to report."""
    if not data.startswith(GZIP_MAGIC):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return stream.read(_PIECE)
    except (OSError, EOFError, zlib.error):
        return b""


def _pieces(stream: IO[bytes] | gzip.GzipFile, limits: Limits) -> Iterator[bytes]:
    size = 0
    while piece := stream.read(_PIECE):
        size += len(piece)
        limits.check_bytes(size)
        yield piece


def _check_tree(pieces: Iterator[bytes], limits: Limits, encoding: str | None) -> None:
    first = next(pieces, b"")
    if len(first) < _PIECE:  # a short file is cheap to read, so it needs no early check
        return
    pieces = chain([first], pieces)
    with contextlib.suppress(LookupError, UnicodeError):  # `decode_text` says what is wrong
        if name := _agreed_encoding(_marked_encoding(first), encoding):
            "".encode(name)  # some codecs are not of text
            pieces = map(str.encode, codecs.iterdecode(pieces, name, "replace"))
        check_tree_size(pieces, limits)


def decode_text(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text with plain line feeds, and a note if its encoding had to be assumed."""
    notes = []
    encoding = _agreed_encoding(_marked_encoding(data), encoding)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise InvalidInput(f"the file is not {quoted(encoding)} text: {error}") from None
        text = _western_text(data, getattr(error, "start", 0))
        notes.append("The file is not UTF-8 and was read as Windows-1252; `encoding` sets another.")
    except LookupError:
        raise InvalidInput(f"`encoding` {quoted(encoding)} is not one of text") from None
    if "\0" in text or (not text.isascii() and re.search("[\ud800-\udfff]", text)):
        raise InvalidInput(_NOT_TEXT)
    if "\r" in text:
        text = re.sub(r"\r?\r\n|\r", "\n", text)
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _agreed_encoding(marked: str | None, given: str | None) -> str | None:
    try:
        name = given and codecs.lookup(given).name
    except (LookupError, ValueError):
        name = "undefined"
    if name in _NOT_CODE_PAGES:
        raise InvalidInput(f"`encoding` {quoted(given)} is unknown")
    if marked and name and marked.split("-")[:2] != name.split("-")[:2]:
        raise InvalidInput(f"`encoding` is {quoted(given)}, but the file is marked as {marked}")
    return marked or given


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    # Digits in UTF-16 have a zero in every other byte.
    even, odd = (data[i:2000:2].count(0) for i in (0, 1))
    if max(even, odd) > len(data[:2000]) // 4 and min(even, odd) <= max(even, odd) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western_text(data: bytes, first_bad: int) -> str:
    """Payoffs read alike in every code page. Labels do not, so guess only where it is safe."""
    if b"\0" in data:
        raise InvalidInput(_NOT_TEXT)
    if re.search(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]", data):
        line = data.count(b"\n", 0, first_bad) + 1
        raise InvalidInput(
            f"line {line} has a byte that is not UTF-8, though other text is; "
            "mend it, or set encoding=NAME if the file is in a code page"
        )
    if foreign := _NOT_WESTERN.search(data):
        line = data.count(b"\n", 0, foreign.start()) + 1
        raise InvalidInput(
            f"line {line} is neither UTF-8 nor Western European text; "
            "set encoding=NAME for the file's code page, such as cp1250, cp1251 or cp932",
            _code_pages(data[data.rfind(b"\n", 0, foreign.start()) + 1 :][:200].split(b"\n")[0]),
        )
    return data.decode("cp1252")


def _code_pages(line: bytes) -> list[Choice]:
    return [
        {"label": f"{name}: {quoted(line.decode(name, 'ignore'))}", "options": {"encoding": name}}
        for name in ("cp1250", "cp1251", "cp1253", "cp932", "gbk")
    ]


def without_fence(text: str) -> str:
    """Lines keep their numbers. Prose around a fenced file of a known format is left out."""
    if not any(mark in text and 3 * mark in text for mark in "`~"):  # one sign is quicker to seek
        return text
    parts = _FENCE.split(text)[::2]
    if len(parts) == 3 and re.match(r'\s*(\{\s*"|NFG|<)', parts[1]):
        return "\n" * parts[0].count("\n") + parts[1]
    return "".join(parts)


def line_and_column(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line} column {column}"


def whole_lines(text: str, start: int, size: int) -> Iterator[str]:
    """The text from `start`, in pieces of about `size` that end where a line does."""
    while start < len(text):
        check_cancelled()
        stop = text.find("\n", start + size) + 1 or len(text)
        yield text[start:stop]
        start = stop
