"""Python objects that `Game` and the client both take, with the A, B and row labels they mean."""

import numpy as np
import pandas as pd

A, B, MINUS_A = [[4, 0, 7], [6, 2, 1]], [[1, 5, 3], [2, 8, 9]], [[-4, 0, -7], [-6, -2, -1]]
ROWS, COLUMNS = ["up", "down"], ["l", "m", "r"]
FRAME, OTHER = (pd.DataFrame(matrix, ROWS, COLUMNS) for matrix in (A, B))
PAIRS = [[*zip(a, b, strict=True)] for a, b in zip(A, B, strict=True)]
GAPS = np.where(np.equal(A, 0), np.nan, A)
INPUTS = {
    "tuples": ((PAIRS,), {}, (A, B, None)),
    "an array of pairs": ((np.array(PAIRS),), {}, (A, B, None)),
    "a frame of pairs": ((pd.DataFrame(PAIRS, ROWS),), {}, (A, B, ROWS)),
    "booleans": ((np.eye(2, dtype=bool),), {}, ([[1, 0], [0, 1]], [[-1, 0], [0, -1]], None)),
    "a frame": ((FRAME,), {}, (A, MINUS_A, ROWS)),
    "B reordered": ((FRAME, OTHER.iloc[::-1, [2, 0, 1]]), {}, (A, B, ROWS)),
    "B transposed": ((FRAME, OTHER.T), {}, (A, B, ROWS)),
    "B sorted, unnamed": ((pd.DataFrame(A), pd.DataFrame(B)[::-1]), {}, (A, B, None)),
    "B an array": ((pd.DataFrame(A, [1, 0]), np.array(B)), {}, (A, B, ["1", "0"])),
    "mixed types": ((FRAME.astype({"l": "float32", "m": "Int64"}), B), {}, (A, B, ROWS)),
    "NaN": ((GAPS,), {"missing": 0}, (A, MINUS_A, None)),
    "masked": ((np.ma.masked_invalid(GAPS),), {"missing": 0}, (A, MINUS_A, None)),
    "NA": ((pd.DataFrame(GAPS).convert_dtypes(),), {"missing": 0}, (A, MINUS_A, None)),
    "symmetric": (
        (pd.DataFrame([[3, 0], [1, 5]], ROWS, ROWS[::-1]),),
        {"symmetric": True},
        ([[0, 3], [5, 1]], [[0, 5], [3, 1]], ROWS),
    ),
}
