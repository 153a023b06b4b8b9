"""Every private name of Numba's that is used. If one breaks, kernels take the slow way instead.

Numba optimises and emits each function, with a copy of all that it calls. Here functions are only
translated, and a whole unit is optimised and emitted once. Numba also sets up its compiler before
it reads a cache, which takes a third of a second, and `load` does not.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.compiler_lock import global_compiler_lock
from numba.core.cpu import CPUContext
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from solvers.kernels.compiling.dispatchers import compiled, new_dispatcher
from solvers.kernels.compiling.functions import Entry


class _Translation(JITCodeLibrary):
    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True


def only_translate() -> None:
    """For a process that does nothing else: after this, what it compiles cannot be called."""
    rtsys.initialize(cpu_target.target_context)
    JITCPUCodegen._library_class = _Translation
    CPUContext.get_executable = lambda *_: [].append  # any callable that is like no other


@global_compiler_lock
def build(name: str, entries: list[Entry]) -> Any:
    """After `only_translate`: the entries' machine code, with what `load` needs to call it."""
    results = [compiled(entry).overloads[entry.argument_types] for entry in entries]
    library = JITCodeLibrary(cpu_target.target_context.codegen(), name)
    parts = [result.library for result in results]
    for part in parts:
        parts += [used for used in dict.fromkeys(part._linking_libraries) if used not in parts]
        library._final_module.link_in(part._final_module, preserve=True)
    wrappers = {result.fndesc.llvm_cpython_wrapper_name for result in results}
    for function in library._final_module.functions:
        if not function.is_declaration and function.name not in wrappers:
            function.linkage = "internal"
    library.enable_object_caching()
    library.finalize()
    if library.has_dynamic_globals:
        raise RuntimeError("the code holds an address in this process")
    stubs = "\n".join(f'define void @"{wrapper}"() {{ ret void }}' for wrapper in wrappers)
    code = (
        name,
        "object",
        (library._get_compiled_object(), binding.parse_assembly(stubs).as_bitcode()),
    )
    for result in results:
        result.fndesc.typemap = result.fndesc.calltypes = None
    return code, [(result.fndesc, result.environment) for result in results]


@global_compiler_lock
def load(built: Any, entries: list[Entry]) -> list[Any]:
    context, (code, descriptions) = cpu_target.target_context, built
    rtsys.initialize(context)
    library, dispatchers = context.codegen().unserialize_library(code), []
    for entry, (description, environment) in zip(entries, descriptions, strict=True):
        function = _get_executable(context, library, description, environment)
        signature, dispatcher = SimpleNamespace(args=entry.argument_types), new_dispatcher(entry)
        result = SimpleNamespace(signature=signature, entry_point=function, objectmode=False)
        dispatcher.add_overload(result)
        dispatcher._can_compile = False
        dispatchers.append(dispatcher)
    return dispatchers


_get_executable = CPUContext.get_executable
