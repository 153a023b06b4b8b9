"""Many games, with the small ones of one shape stacked in arrays."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solvers.bimatrix.game import SMALL_CELLS, Game, matrices_of
from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput
from solvers.core.limits import DEFAULT_LIMITS, Limits
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints


class Stack(NamedTuple):
    """Games whose payoffs floats hold exactly. One with a NaN fails later, without the rest."""

    positions: Ints
    a: Floats
    b: Floats | None  # None if they are zero-sum
    minimize: bool = False

    @property
    def form(self) -> str:
        return Game.form

    def part(self, start: int, stop: int) -> "Stack":
        b = None if self.b is None else self.b[start:stop]
        return Stack(self.positions[start:stop], self.a[start:stop], b, self.minimize)

    def game(self, at: int) -> Game:
        return Game(self.a[at], None if self.b is None else self.b[at], minimize=self.minimize)


@dataclass
class Batch:
    """Each position is in just one of `stacks`, `games` and `errors`."""

    stacks: list[Stack] = field(default_factory=list)
    games: dict[int, AnyGame] = field(default_factory=dict)
    errors: dict[int, InvalidInput] = field(default_factory=dict)
    described: dict[int, Game] = field(default_factory=dict)  # stacked, but with labels or notes

    def __len__(self) -> int:
        return sum(len(stack.a) for stack in self.stacks) + len(self.games) + len(self.errors)

    def cells(self) -> int:
        return sum(s.a.size for s in self.stacks) + sum(g.size for g in self.games.values())

    def chunks(self, most_games: int, most_cells: int) -> Iterator["Batch"]:
        chunk, games, cells = Batch(), 0, 0
        for piece, size in self._pieces(most_games, most_cells):
            if games and (games + len(piece) > most_games or cells + size > most_cells):
                yield chunk
                chunk, games, cells = Batch(), 0, 0
            chunk.add(piece)
            games, cells = games + len(piece), cells + size
        if games:
            yield chunk

    def add(self, other: "Batch") -> None:
        self.stacks += other.stacks
        self.games |= other.games
        self.errors |= other.errors

    def _pieces(self, most_games: int, most_cells: int) -> Iterator[tuple["Batch", int]]:
        for stack in self.stacks:
            stride = max(1, min(most_games, most_cells // stack.a[0].size))
            for part in (stack.part(at, at + stride) for at in range(0, len(stack.a), stride)):
                yield Batch([part]), part.a.size
        yield from ((Batch(games={at: game}), game.size) for at, game in self.games.items())
        yield from ((Batch(errors={at: error}), 0) for at, error in self.errors.items())


Source = Callable[[], AnyGame | tuple[Floats, Floats | None]]


def batch_of(sources: Iterable[Source], limits: Limits = DEFAULT_LIMITS) -> Batch:
    """Each source returns a game, or its A and B as plain floats, or raises `InvalidInput`."""
    batch = Batch()
    alike: dict[tuple[object, ...], list[tuple[int, Floats, Floats | None]]] = defaultdict(list)
    for position, source in enumerate(sources):
        check_cancelled()
        try:
            game = source()
            if isinstance(game, tuple) and not 0 < game[0].size <= min(
                SMALL_CELLS, limits.max_cells
            ):
                game = Game(*game, _limits=limits)
        except InvalidInput as error:
            # A copy, since a traceback would keep the whole of the bad input alive.
            batch.errors[position] = InvalidInput(str(error), code=error.code)
            continue
        if isinstance(game, tuple):
            alike[game[0].shape, game[1] is None, False].append((position, *game))
        elif not (isinstance(game, Game) and _fits_a_stack(game)):
            batch.games[position] = game
        else:
            b = None if game.assumed_zero_sum else game.B
            alike[game.shape, b is None, game.minimize].append((position, game.A, b))
            if game.row_labels or game.column_labels or game.notes:
                batch.described[position] = game
    for (_, is_zero_sum, minimize), members in alike.items():
        positions, As, Bs = zip(*members, strict=True)
        stacked = np.array(As), None if is_zero_sum else np.array(Bs)
        batch.stacks.append(Stack(np.array(positions), *stacked, bool(minimize)))
    return batch


def _fits_a_stack(game: Game) -> bool:
    are_floats = all(numbers.slots is None for numbers in matrices_of(game))
    return are_floats and game.A.size <= SMALL_CELLS and game.counts is None
