"""How much input a reader accepts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solvers.core.errors import InputTooLarge, TooManyBytes

MOST_N_PLAYER_ACTIONS = 2000  # in all; the searches solve dense systems with a row for each
MOST_NESTED_MOVES = 200  # of a tree in JSON, whose decoders recurse


@dataclass(frozen=True)
class Limits:
    """The library's defaults are generous; the service passes its own."""

    max_bytes: int = 2**31
    max_cells: int = 10**8
    max_actions: int = 10**7
    max_digits: int = 2000
    max_exponent: int = 2000
    max_nesting: int = 16
    max_nodes: int = 10**7
    max_depth: int = 10_000
    max_walk_bytes: int = 2**30  # of a tree that is found by playing a game of OpenSpiel
    max_players: int = 60  # NumPy allows an array 64 dimensions

    def check_bytes(self, size: int) -> None:
        if size > self.max_bytes:
            raise TooManyBytes(f"the game unpacks to more than {self.max_bytes} bytes, the limit")

    def check_shape(self, rows: int, columns: int) -> None:
        if rows * columns > self.max_cells:
            raise InputTooLarge(
                f"a {rows}×{columns} game has {rows * columns} cells; the limit is {self.max_cells}"
            )
        if max(rows, columns) > self.max_actions:
            raise InputTooLarge(
                f"a player has {max(rows, columns)} actions; the limit is {self.max_actions}"
            )

    def check_players(self, count: int) -> None:
        if count > self.max_players:
            raise InputTooLarge(f"the game has {count} players; the limit is {self.max_players}")

    def check_actions(self, shape: Sequence[int]) -> None:
        """Check an n-player game, which may have as many payoffs as the largest bimatrix game."""
        self.check_players(len(shape))
        if (payoffs := len(shape) * math.prod(shape)) > 2 * self.max_cells:
            size = "×".join(map(str, shape))
            raise InputTooLarge(
                f"a {size} game has {payoffs} payoffs; the limit is {2 * self.max_cells}"
            )
        if sum(shape) > (most := min(self.max_actions, MOST_N_PLAYER_ACTIONS)):
            raise InputTooLarge(
                f"the players have {sum(shape)} actions in all; the limit is {most}"
            )

    def check_size(self, shape: Sequence[int]) -> None:
        """Check a game in strategic form, with any number of players."""
        return self.check_shape(*shape) if len(shape) == 2 else self.check_actions(shape)

    def most_nodes(self, players: int) -> int:
        """Each player has an array as long as the tree."""
        return self.max_nodes * 4 // max(players, 4)

    def check_nodes(self, count: int, players: int) -> None:
        if count > (most := self.most_nodes(players)):
            whose = f" for {players} players" if most < self.max_nodes else ""
            raise InputTooLarge(f"the tree has more than {most} nodes, the limit{whose}")

    def check_depth(self, depth: int) -> None:
        if depth > self.max_depth:
            raise InputTooLarge(f"the tree is more than {self.max_depth} moves deep, the limit")

    @property
    def most_entries(self) -> int:
        return 3 * self.max_cells + 4 * self.max_actions

    def check_entries(self, count: int) -> None:
        """Refuse early what cannot fit, from a cheap count of separators."""
        if count > self.most_entries:
            raise InputTooLarge(
                f"the input has about {count} entries; the limit is {self.max_cells} cells"
            )


DEFAULT_LIMITS = Limits()
