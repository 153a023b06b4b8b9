"""multipart/form-data bodies."""

import io
import logging
from typing import Any

from python_multipart import parse_form

from solvers.core.errors import InvalidInput

_GAME_PARTS = ("game", "file", "A", "B")
_MOST_PARTS = 32

logging.getLogger("python_multipart").disabled = True  # its warnings quote the body
logging.getLogger("python_multipart.multipart").disabled = True


def split_form(
    body: bytes, content_type: str
) -> tuple[list[tuple[str, bytes]], list[tuple[str, str]]]:
    """The files, each with a name, and the other fields."""
    files: list[tuple[str, bytes]] = []
    fields: list[tuple[str, str]] = []

    def add(name: bytes | None, file_name: bytes | None, data: bytes) -> None:
        part = (name or b"").decode(errors="replace")
        if file_name is None and part not in _GAME_PARTS:
            fields.append((part, data.decode(errors="replace")))
        elif data or file_name:  # a browser sends an empty part for a file input left blank
            by_field = part in ("A", "B") or not file_name
            files.append((part if by_field else (file_name or b"").decode(errors="replace"), data))
        if len(files) + len(fields) > _MOST_PARTS:
            raise InvalidInput(f"the form has more than {_MOST_PARTS} parts")

    def add_file(file: Any) -> None:
        file.file_object.seek(0)
        add(file.field_name, file.file_name, file.file_object.read())

    try:
        parse_form(
            {"Content-Type": content_type.encode("latin-1")},
            io.BytesIO(body),
            lambda field: add(field.field_name, None, field.value or b""),
            add_file,
        )
    except InvalidInput:
        raise
    except (ValueError, LookupError) as error:
        raise InvalidInput(f"the multipart body is malformed: {str(error)[:100]!r}") from None
    if not body.rstrip().endswith(b"--"):
        raise InvalidInput("the multipart body is cut short")
    return files, fields
