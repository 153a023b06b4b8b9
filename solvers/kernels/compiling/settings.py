"""Numba's settings are the user's, for their own code. What they shape must not enter a cache."""

import os

import numba

from solvers.kernels.compiling.targets import Target

# Those that change the code that Numba emits, with their defaults.
_PLAIN = {
    "BOUNDSCHECK": None,
    "DEBUG_JIT": 0,
    "DEBUG_NRT": 0,
    "DEBUGINFO_DEFAULT": 0,
    "ENABLE_PROFILING": 0,
    "EXTEND_VARIABLE_LIFETIMES": 0,
    "JIT_COVERAGE": 0,
    "LLVM_REFPRUNE_FLAGS": "all",
    "LLVM_REFPRUNE_PASS": 1,
    "LOOP_VECTORIZE": 1,
    "OPT": 3,
    "SLP_VECTORIZE": 0,
    "USING_SVML": False,
}


def for_compiler(target: Target) -> dict[str, str | None]:
    """Changes to the environment. Of the user's settings, only the cache's place is left."""
    settings: dict[str, str | None] = dict.fromkeys(
        name for name in os.environ if name.startswith("NUMBA_")
    )
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        settings["NUMBA_CACHE_DIR"] = os.path.abspath(folder)
    return settings | {
        "NUMBA_CPU_NAME": target.name,
        "NUMBA_CPU_FEATURES": target.features,
        "NUMBA_DISABLE_INTEL_SVML": "1",  # whoever loads the code may not have that library
        "NUMBA_ENABLE_PROFILING": "0",  # a profiler's own variable would turn it on
    }


def are_plain() -> bool:
    """Whether this process compiles as any other would."""
    numba.config.reload_config()  # as Numba does before it compiles
    is_same = all(getattr(numba.config, name) == value for name, value in _PLAIN.items())
    return is_same and not numba.config.OPT.is_opt_max
