"""The decorators that make a function a kernel. It stays a Python function too.

Write kernels so that they mean the same either way: stay inside an array's bounds, and turn narrow
integers and booleans into `int` before doing sums with them.
"""

from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any, TypeVar, cast

import numba

from solvers.kernels.compiling.functions import ByType, Kernel, SlowKernel
from solvers.kernels.compiling.units import add_entry

F = TypeVar("F", bound=Callable[..., Any])

FLOATS, INTS, MATRIX = numba.float64[::1], numba.int64[::1], numba.float64[:, ::1]
SINGLES = numba.float32[::1]
STACK = numba.types.Array(numba.float64, 3, "C", readonly=True)


def inline(function: F) -> F:
    """A small kernel, merged into each kernel that calls it."""
    return cast(F, Kernel(function, is_inline=True))


def kernel(function: F) -> F:
    """A kernel that is compiled only for other kernels to call."""
    return cast(F, SlowKernel(function))


def allocating(function: F) -> F:
    """A kernel that makes arrays, for other kernels that do."""
    return cast(F, SlowKernel(function, allocates=True))


def by_type(modules: Mapping[type, ModuleType]) -> Callable[[F], F]:
    """Run the function's namesake in the module for the first argument's class, if it has one."""

    def register(function: F) -> F:
        namesakes = {kind: getattr(one, function.__name__, None) for kind, one in modules.items()}
        return cast(F, ByType(function, namesakes))

    return register


def entry(*argument_types: Any, allocates: bool = False) -> Callable[[F], F]:
    """A kernel that Python calls, with its one signature."""

    def register(function: F) -> F:
        plain = function.function if isinstance(function, Kernel) else function
        return cast(F, add_entry(plain, argument_types, allocates))

    return register
