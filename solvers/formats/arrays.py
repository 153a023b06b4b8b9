"""An array of three dimensions: two matrices, or pairs in the cells."""

from collections.abc import Sequence

from solvers.games.errors import InvalidInput


def layout_of(shape: Sequence[int], layout: str | None, *, prefers_pairs: bool) -> str:
    fitting = [
        name
        for name, axis in (("pairs", 2), ("blocks", 0))
        if shape[axis] == 2 and layout in (None, name)
    ]
    if not fitting and layout:
        raise InvalidInput(f"layout={layout} does not fit an array of shape {tuple(shape)}")
    if not fitting:
        raise InvalidInput(
            f"the array's shape is {tuple(shape)}, so a cell is not a pair; a game of two players "
            "is (m, n), (2, m, n) or (m, n, 2), and only two players are supported"
        )
    if len(fitting) == 2 and not prefers_pairs:
        raise InvalidInput(
            f"an array of shape {tuple(shape)} is ambiguous; set layout=blocks if it is [A, B], "
            "or layout=pairs if each cell holds both payoffs",
            [
                {"label": f"A and then B, {shape[1]}×2", "options": {"layout": "blocks"}},
                {"label": f"pairs in the cells, 2×{shape[1]}", "options": {"layout": "pairs"}},
            ],
        )
    return fitting[0]
