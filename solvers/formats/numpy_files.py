"""NumPy's .npy and .npz. Pickled objects are never loaded."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy

from solvers.formats.archives import blaming_the_file
from solvers.formats.assembly import Matrix, assemble
from solvers.formats.options import ReadOptions
from solvers.games.errors import InvalidInput, quoted
from solvers.games.game import Game
from solvers.games.limits import Limits

NPY_MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, limits: Limits, options: ReadOptions) -> Game:
    return assemble(_matrices(_array(data, limits), options), limits)


def read_npz(archive: zipfile.ZipFile, limits: Limits, options: ReadOptions) -> Game:
    arrays = {}
    for member in archive.infolist():
        if not member.filename.endswith(".npy"):
            raise InvalidInput(
                f"the zip file holds {quoted(member.filename)}; only .npz and .xlsx are read"
            )
        with blaming_the_file(".npz file"), archive.open(member) as file:
            data = file.read(member.file_size)
        arrays[member.filename.removesuffix(".npy")] = _array(data, limits)
    rows, columns = (
        arrays.pop(name).ravel().tolist() if name in arrays else None
        for name in ("row_labels", "column_labels")
    )
    if not 1 <= len(arrays) <= 2:
        raise InvalidInput(f"the .npz holds {len(arrays)} arrays; a game is A, or A and B")
    matrices = [Matrix(array, name) for name, array in arrays.items()]
    if len(matrices) == 1:
        matrices = _matrices(matrices[0].payoffs, options)
    return assemble([m._replace(row_labels=rows, column_labels=columns) for m in matrices], limits)


def _array(data: bytes, limits: Limits) -> Any:
    """A view of the bytes, so that a header's claims allocate nothing."""
    stream = io.BytesIO(data)
    with blaming_the_file(".npy data"), warnings.catch_warnings(action="ignore"):
        is_old = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
        shape, by_column, dtype = read_header(stream)
        if dtype.kind not in "fiuU":
            held = "pickled objects" if dtype.hasobject else quoted(str(dtype))
            raise InvalidInput(f"the array holds {held}; save integers, floats or strings")
        limits.check_entries(math.prod(shape))
        flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        if dtype.kind == "U":
            flat.view(f"{dtype.str[0]}u4").astype("<u4").tobytes().decode("utf-32-le")  # or raise
        return flat.reshape(shape, order="F" if by_column else "C")


def _matrices(array: Any, options: ReadOptions) -> list[Matrix]:
    if array.ndim != 3:
        return [Matrix(array)]
    axes = {"blocks": 0, "pairs": 2}
    fitting = [
        k for k, axis in axes.items() if array.shape[axis] == 2 and options.layout in (None, k)
    ]
    if not fitting:
        raise InvalidInput(
            f"the array's shape is {array.shape}, not (m, n), (2, m, n) or (m, n, 2)"
        )
    if len(fitting) == 2:
        raise InvalidInput(
            f"an array of shape {array.shape} is ambiguous; set layout=blocks if it is [A, B], "
            "or layout=pairs if each cell holds both payoffs"
        )
    return [Matrix(payoffs) for payoffs in np.moveaxis(array, axes[fitting[0]], 0)]
