"""Results and profiles as the service writes them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import is_dataclass
from fractions import Fraction
from operator import methodcaller
from typing import Any

from gmpy2 import mpq

_TO_DICT = methodcaller("to_dict")


def fraction_text(fraction: Fraction) -> str:
    """Python's own `str` refuses more than 4,300 digits."""
    return str(mpq(fraction))


def plain(value: Any, of_profile: Callable[[Any], Any] = _TO_DICT) -> Any:
    if hasattr(value, "epsilon"):
        return of_profile(value)
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, list | tuple):
        return [plain(item, of_profile) for item in value]
    return {k: plain(v) for k, v in vars(value).items()} if is_dataclass(value) else value


class LazyJson(Mapping[str, Any]):
    """The JSON of a result or a profile, each field made when it is first read. A headline then
    does not pay for thousands of long fractions."""

    def __init__(self, source: object) -> None:
        self._source, self._fields = source, dict[str, Any]()

    def __getitem__(self, name: str) -> Any:
        if name not in self._fields:
            try:
                value = getattr(self._source, name)
            except AttributeError:
                raise KeyError(name) from None
            if name == "exact":
                value = value and value.to_dict()
            elif name not in (
                "x",
                "y",
                "strategies",
                "reach",
                "beliefs",
                "values",
                "information_sets",
            ):  # plain already
                value = plain(value, LazyJson)
            self._fields[name] = value
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self._source))

    def __len__(self) -> int:
        return len(vars(self._source))
