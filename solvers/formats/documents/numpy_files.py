"""NumPy's .npy and .npz. Pickled objects are never loaded."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.formats.contents import Contents, Matrix
from solvers.formats.decoding.archives import blaming_the_file
from solvers.formats.documents.arrays import layout_of
from solvers.formats.n_player import many_contents
from solvers.formats.options import ReadOptions

NPY_MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, limits: Limits, options: ReadOptions) -> Contents:
    return _contents([Matrix(read_array(data, limits))], limits, options)


def arrays_in(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Any]:
    arrays = {}
    for member in archive.infolist():
        if not member.filename.endswith(".npy"):
            raise InvalidInput(
                f"the zip file holds {quoted(member.filename)}; only .npz and workbooks are read"
            )
        with blaming_the_file(".npz file"), archive.open(member) as file:
            data = file.read(member.file_size)
        arrays[member.filename.removesuffix(".npy")] = read_array(data, limits)
    return arrays


def read_npz(archive: zipfile.ZipFile, limits: Limits, options: ReadOptions) -> Contents:
    arrays = arrays_in(archive, limits)
    rows, columns = (
        arrays.pop(name).ravel().tolist() if name in arrays else None
        for name in ("row_labels", "column_labels")
    )
    if (
        len(arrays) > 2
        and not (rows or columns)
        and {a.ndim for a in arrays.values()} == {len(arrays)}
    ):
        names = None if "arr_0" in arrays else [*arrays]
        note = "The arrays were taken in the order saved, the first player's first."
        return many_contents(
            [*arrays.values()], "a NumPy file", limits, options, names, notes=[note]
        )
    if not 1 <= len(arrays) <= 2:
        raise InvalidInput(
            f"the .npz holds {len(arrays)} arrays; a game is A, or A and B, or for each of n "
            "players an array of n dimensions"
        )
    return _contents(
        [Matrix(a, rows, columns, (name,)) for name, a in arrays.items()], limits, options
    )


def read_array(data: bytes, limits: Limits) -> Any:
    """A view of the bytes, so that a header's claims allocate nothing."""
    stream = io.BytesIO(data)
    with blaming_the_file(".npy data"), warnings.catch_warnings(action="ignore"):
        is_old = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
        shape, by_column, dtype = read_header(stream)
        if dtype.kind not in "fiubU":
            held = "pickled objects" if dtype.hasobject else quoted(str(dtype))
            raise InvalidInput(f"the array holds {held}; save integers, floats or strings")
        limits.check_entries(math.prod(shape))
        flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        if dtype.kind == "U":
            flat.view(f"{dtype.str[0]}u4").astype("<u4").tobytes().decode("utf-32-le")  # or raise
        return flat.reshape(shape, order="F" if by_column else "C")


def _contents(matrices: list[Matrix], limits: Limits, options: ReadOptions) -> Contents:
    array = matrices[0].payoffs
    if len(matrices) == 1 and array.ndim > 3:
        is_by_player = layout_of(array.shape, options.layout, prefers_pairs=False) == "blocks"
        many = many_contents(
            array if is_by_player else np.moveaxis(array, -1, 0), "a NumPy file", limits, options
        )
        return many._replace(obeyed=many.obeyed | {"layout"})
    if len(matrices) == 2 or array.ndim != 3:
        return Contents(matrices, "a NumPy file")
    layout = layout_of(array.shape, options.layout, prefers_pairs=False)
    halves = array if layout == "blocks" else np.moveaxis(array, 2, 0)
    both = [matrices[0]._replace(payoffs=half) for half in halves]
    return Contents(both, "a NumPy file", obeyed=frozenset({"layout"}))
