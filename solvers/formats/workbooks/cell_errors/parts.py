"""Reading the XML parts of a zipped workbook."""

import posixpath
import zipfile
from functools import lru_cache
from typing import Any
from xml.parsers import expat

from defusedxml import ElementTree

from solvers.interrupt import check_cancelled

CellErrors = dict[
    tuple[int, int], str | None
]  # an error's text, or None for a formula with no result
_PIECE = 2**16


@lru_cache(256)
def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def new_parser() -> expat.XMLParserType:
    """Its names are `namespace}name`, whatever prefix the file uses."""

    def refuse(*_: object) -> None:
        raise ValueError("it has a document type")

    parser = expat.ParserCreate(namespace_separator="}")
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse, True
    return parser


def feed(parser: expat.XMLParserType, archive: zipfile.ZipFile, path: str) -> None:
    with archive.open(member(archive, path)) as part:
        while piece := part.read(_PIECE):
            check_cancelled()
            parser.Parse(piece)
    parser.Parse(b"", True)


def member(archive: zipfile.ZipFile, path: str) -> str:
    """Writers differ in case and in slashes."""
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}[path.lower()]


def elements(archive: zipfile.ZipFile, path: str) -> list[Any]:
    return [*ElementTree.fromstring(archive.read(member(archive, path)), forbid_dtd=True).iter()]


def linked_path(archive: zipfile.ZipFile, source: str, wanted: str) -> str:
    """The part that `source` links to, by the link's id or the end of its type."""
    folder, name = posixpath.split(source)
    links = elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    link = next(e for e in links if wanted in (e.get("Id"), e.get("Type", "").rpartition("/")[2]))
    return posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")
