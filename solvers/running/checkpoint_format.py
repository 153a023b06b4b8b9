"""A run's checkpoint as bytes, and reading those of earlier versions."""

from typing import Any, NamedTuple

import msgspec

from solvers.kernels.vectors.meter import QUANTUM_NS

CHECKPOINT_VERSION = 3
_RENAMED_IN_VERSION_2 = {"rescuer 0": "exact", "rescuer 1": "finish", "rescuer 2": "evened"}


class Checkpoint(NamedTuple):
    solver_s: float
    search: dict[str, Any] | None  # None if it had not begun, or a later version wrote it


def pack_checkpoint(checkpoint: Checkpoint) -> bytes:
    return msgspec.msgpack.encode((CHECKPOINT_VERSION, *checkpoint))


def unpack_checkpoint(packed: bytes) -> Checkpoint:
    version, solver_s, search = msgspec.msgpack.decode(packed)
    if version == 1:
        version, search = 2, _from_version_1(search)
    if version == 2:
        version, search = 3, _from_version_2(search)
    return Checkpoint(solver_s, search if version == CHECKPOINT_VERSION else None)


def _from_version_2(state: Any) -> Any:
    """Its `split` had a single chain, and starts again. `auto` had a member named "finish"."""
    if isinstance(state, list | tuple):
        return [_from_version_2(item) for item in state]
    if not isinstance(state, dict):
        return state
    if "cycle" in state:
        return None
    state = {name: _from_version_2(value) for name, value in state.items()}
    if "member_states" in state:
        kept = {
            name: one
            for name, one in state["member_states"].items()
            if one[-1] is not None and name != "finish"
        }
        return state | {"member_states": kept}
    return state


def _from_version_1(state: Any) -> Any:
    """Its portfolios counted turns, and `auto` had the walk among its members."""
    if isinstance(state, list):
        return [_from_version_1(item) for item in state]
    if not isinstance(state, dict):
        return state
    state = {name: _from_version_1(value) for name, value in state.items()}
    if "member_states" not in state:
        return state
    members = {
        _RENAMED_IN_VERSION_2.get(name, name): (turns * QUANTUM_NS, 0, 1, search)
        for name, (turns, search) in state["member_states"].items()
        if name != "walk"
    }
    return state | {"member_states": members, "clock": 0, "gains": {}, "stint": ("rrlh", 1)}
