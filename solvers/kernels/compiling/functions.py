"""Kernels as Python sees them."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from solvers.interrupt import check_cancelled

Function = Callable[..., Any]


class Kernel:
    def __init__(
        self, function: Function, is_inline: bool = False, allocates: bool = False
    ) -> None:
        self.function, self.is_inline, self.allocates = function, is_inline, allocates
        functools.update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class SlowKernel(Kernel):
    """Python takes hundreds of times as long over a turn, so the clock must be able to cut in."""

    def __call__(self, *arguments: Any) -> Any:
        check_cancelled()
        return self.function(*arguments)


class ByType(Kernel):
    def __init__(self, function: Function, namesakes: Mapping[type, Any]) -> None:
        super().__init__(function)
        self.namesakes = namesakes

    def __call__(self, *arguments: Any) -> Any:
        return self.namesakes.get(type(arguments[0]), self.function)(*arguments)


class Entry(NamedTuple):
    function: Function
    argument_types: tuple[Any, ...]
    allocates: bool
