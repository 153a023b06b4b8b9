"""Pydantic's errors in this project's words."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from solvers.core.errors import InvalidInput, pointer_to, quoted

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], fields: Mapping[str, Any], prefix: str = "") -> Model:
    """Build a model, or raise InvalidInput that names the first bad field."""
    try:
        return model.model_validate(fields)
    except ValidationError:
        plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in fields.items()}
    try:
        return model.model_validate(plain)  # NumPy's scalars are numbers too
    except ValidationError as error:
        problem = error.errors(include_url=False)[0]
    place = prefix + ".".join(str(part)[:40] for part in problem["loc"])
    steps = (
        problem["loc"] if problem["type"] in ("extra_forbidden", "missing") else problem["loc"][:1]
    )
    pointer = pointer_to(*prefix.split(".")[:-1], *steps)
    if problem["type"] == "extra_forbidden":
        kind = "option" if prefix == "options." else "field"
        message, known = f"unknown {kind} {quoted(place, 80)}", ", ".join(model.model_fields)
        if len(problem["loc"]) == 1:
            message += f"; the known ones are {known}" if known else "; there are none"
        raise InvalidInput(message, code="unknown_field", pointer=pointer)
    if problem["type"] == "missing":
        raise InvalidInput(f"{place} is missing", code="missing_field", pointer=pointer)
    reason = problem["msg"].replace("Input should", "it should", 1)
    raise InvalidInput(
        f"{place} is {quoted(problem['input'])}; {reason}", code="bad_value", pointer=pointer
    )
