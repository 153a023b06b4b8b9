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
from solvers.formats.contents import Contents, Matrix, n_player_contents
from solvers.formats.decoding.archives import as_invalid_input
from solvers.formats.documents.arrays import layout_of
from solvers.formats.options import ReadOptions

NPY_MAGIC = b"\x93NUMPY"
_KIND = "a NumPy file"


def read_npy(data: bytes, limits: Limits, options: ReadOptions) -> Contents:
    return _contents([Matrix(read_array(data, limits))], limits, options)


def arrays_in(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Any]:
    arrays = {}
    for member in archive.infolist():
        if not member.filename.endswith(".npy"):
            raise InvalidInput(
                f"the zip file holds {quoted(member.filename)}; only .npz and workbooks are read"
            )
        with as_invalid_input(".npz file"), archive.open(member) as file:
            data = file.read(member.file_size)
        arrays[member.filename.removesuffix(".npy")] = read_array(data, limits)
    return arrays


def read_npz(archive: zipfile.ZipFile, limits: Limits, options: ReadOptions) -> Contents:
    arrays = arrays_in(archive, limits)
    rows, columns = (
        arrays.pop(name).ravel().tolist() if name in arrays else None
        for name in ("row_labels", "column_labels")
    )
    has_axis_each = {array.ndim for array in arrays.values()} == {len(arrays)}
    if len(arrays) > 2 and has_axis_each and not (rows or columns):
        names = None if "arr_0" in arrays else [*arrays]
        note = "The arrays were taken in the order saved, the first player's first."
        return n_player_contents([*arrays.values()], _KIND, limits, options, names, notes=[note])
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
    with as_invalid_input(".npy data"), warnings.catch_warnings(action="ignore"):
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
    if len(matrices) == 2 or array.ndim < 3:
        return Contents(matrices, _KIND)
    is_by_player = layout_of(array.shape, options.layout, prefers_pairs=False) == "blocks"
    stack = array if is_by_player else np.moveaxis(array, -1, 0)
    if array.ndim > 3:
        contents = n_player_contents(stack, _KIND, limits, options)
    else:
        contents = Contents([matrices[0]._replace(payoffs=half) for half in stack], _KIND)
    return contents._replace(obeyed=contents.obeyed | {"layout"})
