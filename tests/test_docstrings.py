"""Everything public explains itself in `help()`."""

import inspect

import anynash_client
import pytest

import anynash
from solvers.running.analysis.dominance import Removal
from solvers.running.analysis.report import SecurityLevels
from solvers.running.analysis.security import Security

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (anynash, anynash.generators, anynash_client)
    for name in package.__all__
} | {part.__name__: part for part in (Removal, Security, SecurityLevels)}


def undocumented(name, thing):
    # A dataclass that has no docstring is given its signature as one.
    if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}("):
        yield name
    for base in thing.__mro__ if inspect.isclass(thing) else ():
        if base.__module__.startswith(("solvers", "anynash")):
            for member, value in vars(base).items():
                is_code = hasattr(type(value), "__get__") and not member.startswith("_")
                if is_code and not inspect.getdoc(getattr(thing, member)):
                    yield f"{name}.{member}"


@pytest.mark.parametrize("name", PUBLIC)
def test_every_export_and_its_methods_have_docstrings(name):
    assert [*undocumented(name, PUBLIC[name])] == []
