"""Kernels as Numba sees them."""

import functools
import importlib
from typing import Any

import numba
from numba import types
from numba.extending import models, register_model, typeof_impl

from solvers.kernels.compiling import settings
from solvers.kernels.compiling.functions import ByType, Entry, Kernel


def new_dispatcher(entry: Entry, cache: bool = False) -> Any:
    return _jit(entry.function, entry.allocates, nogil=True, cache=cache)


def compiled(entry: Entry, cache: bool = False) -> Any:
    _teach_numba()
    dispatcher = new_dispatcher(entry, cache)
    try:
        dispatcher.compile(entry.argument_types)
    except OSError:
        if not dispatcher.signatures:  # otherwise it is compiled, and only could not be saved
            raise
    dispatcher.disable_compile()
    return dispatcher


def compiled_by_numba_alone(entry: Entry) -> Any:
    """The slow way, which uses none of Numba's private names, and its own cache if it can. That
    cache does not tell one setting from another."""
    try:
        new_dispatcher(entry, cache=True)
    except RuntimeError:  # there is nowhere to cache it
        return compiled(entry)
    try:
        return compiled(entry, cache=settings.are_plain())
    except OSError:
        return compiled(entry)


def _jit(function: Any, allocates: bool, **options: bool) -> Any:
    """Hot kernels never allocate, so reference counting would be pure overhead."""
    shared = {"_nrt": allocates, "error_model": "numpy", "no_cfunc_wrapper": True}
    return numba.njit(**shared, **options)(function)


@functools.cache
def _inner(kernel: Kernel) -> Any:
    options = {"no_cpython_wrapper": True, "forceinline": kernel.is_inline}
    return _jit(kernel.function, kernel.allocates, **options)


class _KernelType(types.Callable, types.Dummy):
    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        super().__init__(f"Kernel({kernel.function.__qualname__}, {id(kernel)})")

    def _callee(self, argument_types: Any) -> Any:
        kernel = self._kernel
        if isinstance(kernel, ByType):
            kernel = kernel.namesakes[argument_types[0].instance_class]
        return types.Dispatcher(_inner(kernel))

    def get_call_type(self, context: Any, argument_types: Any, keywords: Any) -> Any:
        """Numba would compile it again for each constant that it is called with."""
        general = tuple(map(types.unliteral, argument_types))
        return self._callee(general).get_call_type(context, general, keywords)

    def get_call_signatures(self) -> Any:
        return [], True

    def get_impl_key(self, signature: Any) -> Any:
        return self._callee(signature.args).get_impl_key(signature)


@functools.cache
def _teach_numba() -> None:
    importlib.import_module("solvers.kernels.compiling.lanes")
    register_model(_KernelType)(models.OpaqueModel)
    typeof_impl.register(Kernel)(lambda kernel, _: _KernelType(kernel))
