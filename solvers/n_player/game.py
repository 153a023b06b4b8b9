"""A game of any number of players in strategic form."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from anynash_view.markup import listing, panel
from anynash_view.words import short_fraction
from solvers.core.any_game import AnyGame, checked_players
from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.labelled import LONGEST_LABEL
from solvers.core.lazy import lazy
from solvers.core.limits import DEFAULT_LIMITS, Limits
from solvers.core.matrix import is_list
from solvers.core.names import Labels
from solvers.core.number_array import Numbers
from solvers.kernels.arrays import Floats
from solvers.n_player.arrays import read_payoffs
from solvers.n_player.tensors import PayoffTensors


class NPlayerGame(AnyGame):
    """`payoffs[p][a][b][c]` is what player p gets when three players choose a, b and c, and so on
    for more. `players` names them, and `labels` each one's actions. With `minimize` the numbers
    are costs. Numbers are exact, as in a `Game`.

    >>> NPlayerGame(np.zeros((3, 2, 2, 4)), ["Ann", "Bob", "Cy"])
    <Game of 3 players, 2×2×4>
    """

    form = "n-player"

    def __init__(
        self,
        payoffs: Any,
        players: Sequence[str] | None = None,
        labels: Sequence[Sequence[str] | None] | None = None,
        minimize: bool = False,
        *,
        _limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        if not isinstance(minimize, bool | np.bool_):
            raise InvalidInput(
                f"minimize is {quoted(minimize)}; it should be true or false",
                code="bad_value",
                pointer="/minimize",
            )
        self._numbers = read_payoffs(payoffs, _limits)
        self._numbers.floats.setflags(write=False)
        self.shape: tuple[int, ...] = self._numbers.shape[1:]
        self.players = checked_players(
            [""] * len(self.shape) if players is None else players, _limits
        )
        if len(self.players) != len(self.shape):
            message = (
                f"players has {counted(len(self.players), 'name')}; the game has {len(self.shape)}"
            )
            raise InvalidInput(message, code="bad_labels", pointer="/players")
        self.labels, self.minimize = _checked_labels(labels, self.shape), bool(minimize)
        self.notes = []

    @property
    def payoffs(self) -> Floats:
        """The payoffs or costs, rounded to floats."""
        return self._numbers.floats

    @property
    def size(self) -> int:
        """The number of outcomes."""
        return math.prod(self.shape)

    @lazy
    def _tensors(self) -> PayoffTensors:
        return PayoffTensors(
            self._numbers.negated() if self.minimize else self._numbers, -1 if self.minimize else 1
        )

    def _all_numbers(self) -> Sequence[Numbers]:
        return [self._numbers]

    def to_nfg(self) -> str:
        """The game in Gambit's format. Every payoff stays exact."""
        return self._written("nfg")

    def __repr__(self) -> str:
        return f"<{self._kind()}>"

    def _repr_html_(self) -> str:
        def row(actions: tuple[int, ...]) -> list[str]:
            names = (
                own[at] if own else str(at + 1)
                for own, at in zip(self.labels, actions, strict=True)
            )
            paid = self._numbers.rearranged(lambda array: array[:, *actions]).exact()
            return [", ".join(names), *map(short_fraction, paid)]

        rows = chain([["outcome", *self.players]], map(row, np.ndindex(self.shape)))
        return panel(self._kind(), [listing("", rows, 1 + self.size)], self.notes)

    def _kind(self) -> str:
        kind = f"Game of {len(self.shape)} players, {'×'.join(map(str, self.shape))}"
        return f"{kind}, of costs" if self.minimize else kind

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_tensors"}


def numbers_of(game: NPlayerGame) -> Numbers:
    """Exactly as they were given."""
    return game._numbers  # noqa: SLF001


def tensors_of(game: NPlayerGame) -> PayoffTensors:
    return game._tensors  # noqa: SLF001


def _checked_labels(labels: Any, shape: tuple[int, ...]) -> list[Labels]:
    if labels is None:
        return [None] * len(shape)
    if not is_list(labels) or len(labels) != len(shape):
        raise InvalidInput(
            "labels must have a list for each player", code="bad_labels", pointer="/labels"
        )
    for at, (own, count) in enumerate(zip(labels, shape, strict=True)):
        fits = own is None or (
            is_list(own)
            and len(own) == count
            and all(isinstance(one, str) and len(one) <= LONGEST_LABEL for one in own)
        )
        if not fits:
            message = (
                f"labels[{at}] must be {counted(count, 'string')} of at most "
                f"{LONGEST_LABEL} characters, one for each action"
            )
            raise InvalidInput(message, code="bad_labels", pointer=f"/labels/{at}")
    return [None if own is None else [*map(str, own)] for own in labels]
