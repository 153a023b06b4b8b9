"""The parts of the OpenAPI document that FastAPI cannot infer, since routes read raw bodies."""

import json
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api import schemas
from app.api.problems import PROBLEM_JSON
from solvers.formats.options import ReadOptions
from solvers.running.registry import ALGORITHMS
from solvers.running.request import Request

_REFERENCE = "#/components/schemas/{model}"
_MEANINGS = {
    401: "The service has API keys, and this request has no valid one.",
    403: "A page on another site sent this, and the service has no API keys.",
    404: "No such job.",
    413: "The input is past a size limit.",
    422: "The input cannot be used; `detail` names the cause and the place.",
    429: "Too many requests or unfinished jobs; see `Retry-After`.",
    503: "The service cannot do this now; see `Retry-After`.",
}


def reference(model: type[BaseModel]) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {PROBLEM_JSON: {"schema": reference(schemas.Problem)}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def _query_parameters(model: type[BaseModel]) -> list[dict[str, Any]]:
    """A model's fields, for a body that is a bare game or a file."""
    parameters = []
    for name, schema in model.model_json_schema()["properties"].items():
        schema.pop("default", None)
        if schema.get("type") == "object":  # client generators drop a parameter that has `content`
            schema = {"type": "string", "description": "The algorithm's options, as a JSON object."}
        about = {"description": schema["description"]} if "description" in schema else {}
        form = about | {"schema": schema.get("anyOf", [schema])[0]}
        parameters.append({"name": name, "in": "query", "required": False, **form})
    return parameters


_FILE = {"type": "string", "format": "binary"}
SUBMISSION = {
    "parameters": _query_parameters(Request) + _query_parameters(ReadOptions),
    "requestBody": {
        "required": True,
        "description": "A request; or a bare game or a game file, with the other fields in the "
        "query string. The format is told from the content.",
        "content": {
            "application/json": {
                "schema": {"anyOf": [reference(schemas.JobRequest), reference(schemas.Game)]},
                "example": {"game": schemas.EXAMPLE_GAME, "deadline_s": 5},
            },
            "application/octet-stream": {"schema": _FILE},
            "multipart/form-data": {
                "schema": {"type": "object", "properties": {"A": _FILE, "B": _FILE, "file": _FILE}}
            },
        },
    },
}
BATCH_SUBMISSION = {
    "parameters": _query_parameters(Request) + _query_parameters(ReadOptions)[:3],
    "requestBody": {
        "required": True,
        "description": "A request; or an .npz of stacked A and B, with the fields in the query.",
        "content": {
            "application/json": {"schema": reference(schemas.BatchRequest)},
            "application/octet-stream": {"schema": _FILE},
        },
    },
}


def _describe_defaults(schema: dict[str, Any]) -> None:
    """openapi-typescript takes a field that has a `default` as required."""
    for field in schema.get("properties", {}).values():
        if (default := field.pop("default", None)) is not None:
            said = f"Default: {json.dumps(default)}."
            field["description"] = f"{field.get('description', '')} {said}".strip()


def complete_document(app: FastAPI) -> None:
    generate = app.openapi

    def document() -> dict[str, Any]:
        spec = generate()
        models = [schemas.JobRequest, schemas.BatchRequest, schemas.VerifyRequest, schemas.Problem]
        models += {algorithm.options: None for algorithm in ALGORITHMS.values()}
        modes: Any = [(model, "validation") for model in models]
        _, extra = models_json_schema(modes, ref_template=_REFERENCE)
        spec["components"]["schemas"] |= extra["$defs"]
        for schema in spec["components"]["schemas"].values():
            _describe_defaults(schema)
        for operation in (op for path in spec["paths"].values() for op in path.values()):
            if "security" in operation and {} not in operation["security"]:
                operation["security"].append({})  # keys are optional
        return spec

    app.openapi = document  # type: ignore[method-assign]
