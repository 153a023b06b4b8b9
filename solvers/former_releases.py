"""Loading what earlier releases pickled. A pickle names each class by its module."""

import sys
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from solvers.n_player.judging import NPlayerLayout

# By former module, the present place of what it held. One whose name has changed gives that too.
_MOVED: dict[str, str | dict[str, str]] = {
    "driver": "running.driver",
    "enumeration.components": "bimatrix.algorithms.enumerate.components",
    "errors": "core.errors",
    "game": "bimatrix.game",
    "library": "running.result",
    "number_array": "core.number_array",
    "payoffs": "core.payoffs",
    "profile": "core.profile",
    "verification": "running.verifying",
    "algorithms.correlated.search": "bimatrix.algorithms.correlated.search",
    "algorithms.enumerate.components": "bimatrix.algorithms.enumerate.components",
    "algorithms.enumerate.search": "bimatrix.algorithms.enumerate.search",
    "algorithms.max_entropy.search": "bimatrix.algorithms.max_entropy.search",
    "algorithms.ratings.sampling": "bimatrix.algorithms.ratings.sampling",
    "algorithms.stackelberg": "bimatrix.algorithms.stackelberg",
    "games.batch": "formats.batches.batch",
    "games.errors": "core.errors",
    "games.game": "bimatrix.game",
    "games.general_profile": {
        "GeneralProfile": "core.profile:Profile",
        "ExactStrategies": "core.exact_profile:ExactProfile",
    },
    "games.n_player.game": "n_player.game",
    "games.number_array": "core.number_array",
    "games.payoffs": "core.payoffs",
    "games.profile": "core.profile",
    "games.tree.tree": "trees.game",
    "proof.n_player.judging": {"NPlayerLayout": "former_releases:_FormerNPlayerLayout"},
    "proof.small": "bimatrix.proof.small",
    "proof.tree.judging": "trees.judging",
    "running.batch_run": {
        "Opened": "running.batches.run:Settled",
        "SoFar": "running.batches.run:SoFar",
    },
    "running.opening": {"Opening": "bimatrix.fast_path:FastPath"},
    "running.results": "running.batches.results",
    "running.tree_form": {"_TreeFindings": "running.findings:AnyFindings"},
    "searching.findings": "engine.findings",
}


class _FormerModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        place = _MOVED[self.__name__.removeprefix("solvers.")]
        target = place.get(name) if isinstance(place, dict) else f"{place}:{name}"
        if not target or name.startswith("__"):
            raise AttributeError(name)
        return resolve_name(f"solvers.{target}")


class _FormerNPlayerLayout(NPlayerLayout):
    def __setstate__(self, state: dict[str, Any]) -> None:
        if "decisions" in state:
            labels = [[*actions] or None for ((_, actions),) in state.pop("decisions")]
            state["_names"] = {"form": "n-player", "players": state["players"], "labels": labels}
        vars(self).update(state)


def keep_former_modules() -> None:
    for name in _MOVED:
        sys.modules[f"solvers.{name}"] = _FormerModule(f"solvers.{name}")
