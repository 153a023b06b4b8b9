"""What every form of game has."""

from abc import abstractmethod
from typing import ClassVar


class AnyGame:  # not an ABC, whose `isinstance` is slow
    form: ClassVar[str]
    notes: list[str]  # how it was read

    @property
    @abstractmethod
    def size(self) -> int:
        """Its cells or its nodes."""

    @abstractmethod
    def to_json(self) -> str: ...
