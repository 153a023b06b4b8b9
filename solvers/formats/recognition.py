"""Choosing a file's reader. The format is told from the content, never from a name or a type."""

import pkgutil
import re
from collections.abc import Callable

from solvers.core.errors import InputTooLarge, InvalidInput
from solvers.core.limits import Limits
from solvers.forks import no_forks
from solvers.formats.contents import Contents
from solvers.formats.decoding.archives import OLD_EXCEL_MAGIC, ZIP_MAGIC, is_workbook, open_archive
from solvers.formats.decoding.json_text import MalformedJson
from solvers.formats.decoding.text import decode_text, unpack, without_fence
from solvers.formats.documents.json_game import read_json
from solvers.formats.documents.numpy_files import NPY_MAGIC, read_npy, read_npz
from solvers.formats.gambit.efg import read_efg
from solvers.formats.gambit.listings import read_gametracer, read_gamut, read_lrs, without_comments
from solvers.formats.gambit.nfg import read_nfg
from solvers.formats.options import ReadOptions, choices_for


def _deferred(name: str) -> Callable[..., Contents]:
    """The readers of tables take longer to import than a small game takes to read and solve."""

    def read(*arguments: object) -> Contents:
        with no_forks():
            reader = pkgutil.resolve_name(f"solvers.formats.{name}")
        return reader(*arguments)

    return read


read_table = _deferred("pasted.text:read_table")
read_workbook = _deferred("workbooks.sheets:read_workbook")
read_data_frame = _deferred("logs.log_or_table:read_data_frame")
read_explorer = _deferred("gambit.explorer:read_explorer")
_READERS: dict[str, Callable[[str, Limits, ReadOptions], Contents]] = {
    "json": read_json,
    "nfg": read_nfg,
    "efg": lambda text, limits, _: read_efg(text, limits),
    "gamut": read_gamut,
    "gametracer": read_gametracer,
    "lrs": lambda text, limits, _: read_lrs(text, limits),
    "gte": lambda text, limits, _: read_explorer(text, limits),
    "table": read_table,
}
_SIGNATURE_LENGTH = 1000
_SIGNATURES = {
    "gamut": r"\[[\d\s]+\]\s*:",
    "json": r'\{|\[\s*[][{\d"-]',
    "nfg": r"(?i:NFG)\s",
    "efg": r"(?i:EFG)\s+\d",
    "gte": r"<[?!A-Za-z][^>]*>\s*<",
    "gametracer": r"([2-9]|[12]\d)\s*\n\s*\d+([ \t]+\d+)+\s*\n",
    # Two integers are a table's first row if a tab parts them or a title is above, unless a gap
    # and the rest of the file say otherwise.
    "lrs": r"\d+ +\d+[ \t]*\n|\d+\t\d+[ \t]*\n\s*\n.*\t.*\t|([^\W\d].*+\s++)++\d+ +\d+ *\n *\n",
}
_FIRST_PAIR = re.compile(r"^[ \t]*+(\d{1,9})[ \t]++(\d{1,9})[ \t]*+\n([ \t]*+\n)?", re.MULTILINE)


def read_contents(data: bytes, limits: Limits, options: ReadOptions) -> Contents:
    data = unpack(data, limits, options.encoding)
    if data.startswith(NPY_MAGIC):
        return read_npy(data, limits, options)
    if data.startswith(OLD_EXCEL_MAGIC):
        return read_workbook(data, None, limits, options)
    if data.startswith(ZIP_MAGIC):
        archive = open_archive(data, limits)
        if is_workbook(archive):
            return read_workbook(data, archive, limits, options)
        return read_npz(archive, limits, options)
    text, notes = decode_text(data, options.encoding)
    return from_text(_read_text(without_fence(text), limits, options), notes)


def from_text(contents: Contents, notes: list[str]) -> Contents:
    obeyed = contents.obeyed | {"encoding", "format"}
    return contents._replace(notes=[*notes, *contents.notes], obeyed=obeyed)


def _read_text(text: str, limits: Limits, options: ReadOptions) -> Contents:
    start = without_comments(text[: 2**16]).lstrip()[:_SIGNATURE_LENGTH]
    if not start and not text.strip():
        raise InvalidInput("the game is empty")
    if options.format:
        return _READERS[options.format](text, limits, options)
    name = next((name for name, form in _SIGNATURES.items() if re.match(form, start)), "table")
    if name == "gte" and re.search(r"(?i)<t(able|r)[\s>]", text):
        name = "table"
    if name == "lrs":
        return _lrs_or_table(text, limits, options)
    try:
        return _READERS[name](text, limits, options)
    except MalformedJson:
        if re.match(r'[\[\s]*\{\s*"', start):
            raise
        return read_table(text, limits, options)  # Python, NumPy and MATLAB open with brackets too


def _lrs_or_table(text: str, limits: Limits, options: ReadOptions) -> Contents:
    """The first two integers are sizes, or else payoffs."""
    sizes = _FIRST_PAIR.search(text)
    rows, columns, is_set_apart = (int(sizes[1]), int(sizes[2]), sizes[3]) if sizes else (0, 0, "")
    as_table = choices_for("format", table="a table with no sizes")
    if options.labels or options.delimiter or options.layout not in (None, "blocks"):
        return read_table(text, limits, options)
    try:
        contents = read_lrs(text, limits)
    except InvalidInput as error:
        numbers = len(text[sizes.end() if sizes else 0 :].split(maxsplit=rows * columns + 1))
        lacks_b = numbers == rows * columns and min(rows, columns) > 1
        if not (is_set_apart and rows * columns) and not lacks_b:
            try:
                return read_table(text, limits, options)
            except InvalidInput as other:
                if other.choices or isinstance(other, InputTooLarge) or not rows * columns:
                    raise
        raise type(error)(str(error), as_table) from None
    lines = text[sizes.end() if sizes else 0 :][:_SIGNATURE_LENGTH].split("\n")[:9]
    if is_set_apart or any(len(line.split()) not in (0, 2) for line in lines):
        return contents
    if min(rows, columns) == 1:
        raise InvalidInput(
            "the first line may be sizes or payoffs; set format=lrs or format=table",
            as_table + choices_for("format", lrs=f"lrsnash's format, {rows}×{columns}"),
        )
    note = (
        "The first line was read as the sizes, as lrsnash has them; format=table makes it payoffs."
    )
    return contents._replace(notes=[note])
