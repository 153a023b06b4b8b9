"""`x` and `y` are fields of a profile only if it is of a two-player matrix game."""

from typing import Any, TypeVar

T = TypeVar("T")


class _Fields:
    """`dataclasses.fields`, `asdict` and `replace` ask this for the fields that there are."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._all = fields
        self._unpaired = {name: one for name, one in fields.items() if name not in ("x", "y")}

    def __get__(self, profile: object, owner: type) -> dict[str, Any]:
        return self._all if profile is None or "x" in vars(profile) else self._unpaired


def with_optional_pair(profile: type[T]) -> type[T]:
    """For a dataclass whose instances may drop `x` and `y`, which are then no attributes."""
    declared: Any = profile
    for name in vars(declared).keys() & {"x", "y"}:  # a default would stand in for it
        delattr(declared, name)
    declared.__dataclass_fields__ = _Fields(declared.__dataclass_fields__)
    return profile
