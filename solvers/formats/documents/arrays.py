"""An array with one axis for the players: their arrays in turn, or all their payoffs in each
cell."""

from collections.abc import Sequence

from solvers.core.errors import InvalidInput
from solvers.formats.options import choices_for


def layout_of(shape: Sequence[int], layout: str | None, *, prefers_pairs: bool) -> str:
    fitting = [
        name
        for name, axis in (("pairs", -1), ("blocks", 0))
        if shape[axis] == len(shape) - 1 and layout in (None, name)
    ]
    if not fitting and layout:
        raise InvalidInput(f"layout={layout} does not fit an array of shape {tuple(shape)}")
    if not fitting:
        raise InvalidInput(
            f"the array's shape is {tuple(shape)}, so a cell is not a pair; a game of two players "
            "is (m, n), (2, m, n) or (m, n, 2), one of three is (3, a, b, c) or (a, b, c, "
            "3), and so on"
        )
    if len(fitting) == 2 and len(shape) > 3:
        raise InvalidInput(
            f"an array of shape {tuple(shape)} is ambiguous; set layout=blocks if its first "
            "axis is the player, or layout=pairs if its last is",
            choices_for(
                "layout", blocks="each player's array in turn", pairs="all the payoffs in each cell"
            ),
        )
    if len(fitting) == 2 and not prefers_pairs:
        raise InvalidInput(
            f"an array of shape {tuple(shape)} is ambiguous; set layout=blocks if it is [A, B], "
            "or layout=pairs if each cell holds both payoffs",
            choices_for(
                "layout",
                blocks=f"A and then B, {shape[1]}×2",
                pairs=f"pairs in the cells, 2×{shape[1]}",
            ),
        )
    return fitting[0]
