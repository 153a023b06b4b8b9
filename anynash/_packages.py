"""Finding this distribution's packages among a user's own of the same names.

A wheel installs `app` and `tasks` under `_service`, off the import path, since many projects have
an `app` or `tasks` of their own. Only the `anynash` command puts them on it.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

_HERE = Path(__file__).resolve().parent


def _other_solvers() -> str | None:
    """The file that `import solvers` would load, if it is not ours."""
    spec = find_spec("solvers")
    origin = spec.origin if spec else None
    return origin if origin and Path(origin).resolve().parents[1] != _HERE.parent else None


def check_solvers_is_ours() -> None:
    if other := _other_solvers():
        raise ImportError(f"{other} hides the `solvers` package that anynash installs; rename it")


def put_own_packages_first() -> None:
    service = _HERE / "_service"
    # Site-packages goes ahead of the standard library only if it must.
    if not service.is_dir() or _other_solvers():
        sys.path.insert(0, str(_HERE.parent))
    if service.is_dir():
        sys.path.insert(0, str(service))
