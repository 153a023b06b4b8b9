"""Zip files, which .npz, .xlsx and .ods all are."""

import contextlib
import io
import zipfile
from collections.abc import Iterator

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits

ZIP_MAGIC = b"PK\x03\x04"
OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"


@contextlib.contextmanager
def as_invalid_input(kind: str) -> Iterator[None]:
    """Other libraries' parsers raise almost anything on a damaged file."""
    try:
        yield
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:
        raise InvalidInput(f"the {kind} is damaged or cut short: {str(error)[:100]!r}") from None


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return not {"[Content_Types].xml", "content.xml"}.isdisjoint(archive.namelist())


def open_archive(data: bytes, limits: Limits) -> zipfile.ZipFile:
    with as_invalid_input("zip file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never gives more than a member declares, but only deflate is unpacked in pieces.
    limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    methods = {member.compress_type for member in archive.infolist()}
    if not methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InvalidInput("the zip file uses a compression other than deflate")
    return archive
