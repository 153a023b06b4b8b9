"""What a profile knows of its game."""

from collections.abc import Mapping
from typing import Any

from solvers.kernels.arrays import Floats


class Layout:
    """Searches and checkers keep a profile flat: every probability, end to end. A form's subclass
    says how those divide among the players. A matrix game has `x` and `y`, and needs only names."""

    has_trembles = False  # in `exact`

    def __init__(self, names: Mapping[str, Any]) -> None:
        self._names = names

    @property
    def names(self) -> Mapping[str, Any]:
        """The game's `form`, `minimize`, players and labels, as a job has them."""
        return self._names

    def nested(self, flat: list[Any]) -> list[Any]:
        """The flat probabilities, nested as in `Profile.strategies`."""
        raise NotImplementedError

    def reach(self, flat: Floats) -> list[list[float]] | None:
        return None

    def assessment(self, profile: Any, flat: Floats) -> tuple[Any, Any]:
        """A profile's `beliefs` and `values`."""
        return None, None

    def own_fields(self, profile: Any) -> dict[str, Any]:
        """What a profile's JSON has in this form alone."""
        return {}


UNNAMED = Layout({})
