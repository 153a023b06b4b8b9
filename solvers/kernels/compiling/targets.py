"""The kinds of processor that kernels are compiled for."""

import functools
import os
import platform
from typing import NamedTuple

from llvmlite import binding

from solvers.forks import no_forks

_V3 = "avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave popcnt sse4.2 cx16 sahf"
_V4 = f"{_V3} avx512f avx512bw avx512cd avx512dq avx512vl"
_X86_LEVELS = {"x86-64-v4": _V4, "x86-64-v3": _V3}


class Target(NamedTuple):
    """As Numba's NUMBA_CPU_NAME and NUMBA_CPU_FEATURES."""

    name: str
    features: str = ""


def portable_targets() -> list[Target]:
    """Between them they suit any processor of this architecture. The widest vectors come first."""
    levels = _X86_LEVELS if platform.machine().lower() in ("x86_64", "amd64") else {}
    return [*map(Target, levels), Target("generic")]


@functools.cache
@no_forks()  # each call into LLVM takes a lock
def usable_targets() -> list[Target]:
    """Those whose code this process may run, best first. It compiles for the first."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return [Target(name, os.environ.get("NUMBA_CPU_FEATURES", ""))]
    try:
        features = binding.get_host_cpu_features()
    except RuntimeError:
        features = binding.FeatureMap()
    if os.environ.get("NUMBA_ENABLE_AVX") == "0":
        features.update({name: False for name in features if name.startswith("avx")})
    return [
        Target(
            binding.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features.flatten())
        ),
        *(
            target
            for target in portable_targets()
            if all(map(features.get, _X86_LEVELS.get(target.name, "").split()))
        ),
    ]
