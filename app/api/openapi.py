"""The parts of the OpenAPI document that FastAPI cannot infer, since routes read raw bodies."""

import json
from typing import Any, get_args

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api import schemas
from app.api.codes import CODES
from app.api.problems import PROBLEM_JSON
from app.api.schemas import listed
from solvers.formats.options import ReadOptions
from solvers.running.forms import NAMED
from solvers.running.request import Request

_REFERENCE = "#/components/schemas/{model}"
_NULL = {"type": "null"}
_EVENTS = {"JobEvent": schemas.JOB_EVENTS, "BatchEvent": schemas.BATCH_EVENTS}


def reference(model: type[BaseModel]) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {PROBLEM_JSON: {"schema": reference(schemas.Problem)}}
    return {status: {"description": _causes(status), "content": content} for status in statuses}


def _causes(status: int) -> str:
    return listed({name: code.meaning for name, code in CODES.items() if code.status == status})


def event_stream(event: str) -> dict[int | str, dict[str, Any]]:
    stream = {
        "schema": _one_of(_EVENTS[event], is_parsed=False),
        "x-parsed-event": {"$ref": _REFERENCE.format(model=event)},
        "example": 'id: 1\nevent: progress\ndata: {"elapsed_s":0.002,…}\n\n',
    }
    return {
        200: {
            "description": f"Server-sent events. One whose `id` and `data` are parsed as JSON is a "
            f"`{event}`. If the stream closes before `done`, ask again with `Last-Event-ID`.",
            "content": {"text/event-stream": stream},
        },
        204: {"description": "`Last-Event-ID` is that of `done`: there is nothing more."},
    }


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
                "schema": {
                    "anyOf": [*map(reference, (schemas.JobRequest, *get_args(schemas.AnyGame)))]
                },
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


def _tie_options_to_algorithms(request: dict[str, Any]) -> None:
    request["properties"]["options"] = {"description": "Those of the algorithm that is named."}
    request["oneOf"] = [
        {
            "title": name,
            "description": algorithm.summary,
            "type": "object",
            "properties": {
                "algorithm": {"enum": [name, None]} if name == "auto" else {"const": name},
                "options": {"anyOf": [reference(algorithm.options), _NULL]},
            },
            "required": [] if name == "auto" else ["algorithm"],
        }
        for name, algorithm in NAMED.items()
    ]
    summaries = {name: algorithm.summary for name, algorithm in NAMED.items()}
    request["properties"]["algorithm"]["description"] += "\n\n" + listed(summaries)


def _allow_null(request: dict[str, Any]) -> None:
    """A field that is null has its default."""
    for name in Request.model_fields:
        field = request["properties"][name]
        if "type" in field:
            field["type"] = [field["type"], "null"]
        if "enum" in field:
            field["enum"].append(None)


def _one_of(events: dict[str, type[BaseModel]], is_parsed: bool) -> dict[str, Any]:
    def event(name: str, model: type[BaseModel]) -> dict[str, Any]:
        text = {"type": "string", "contentMediaType": "application/json"}
        fields = {
            "id": {"type": "integer" if is_parsed else "string"},
            "event": {"const": name},
            "data": reference(model) if is_parsed else text | {"contentSchema": reference(model)},
        }
        return {"title": name, "type": "object", "properties": fields, "required": [*fields]}

    return {"oneOf": [event(*one) for one in events.items()]}


def complete_document(app: FastAPI) -> None:
    generate = app.openapi

    def document() -> dict[str, Any]:
        if app.openapi_schema:
            return app.openapi_schema
        spec = generate()
        models = [schemas.JobRequest, schemas.BatchRequest, schemas.VerifyRequest, schemas.Problem]
        models += [schemas.BatchResults, schemas.BatchProgress]
        models += {algorithm.options: None for algorithm in NAMED.values()}
        modes: Any = [(model, "validation") for model in models]
        _, extra = models_json_schema(modes, ref_template=_REFERENCE)
        named = spec["components"]["schemas"]
        named |= extra["$defs"]
        named |= {name: _one_of(events, is_parsed=True) for name, events in _EVENTS.items()}
        for schema in named.values():
            _describe_defaults(schema)
        for request in ("JobRequest", "BatchRequest"):
            _tie_options_to_algorithms(named[request])
            _allow_null(named[request])
        for operation in (op for path in spec["paths"].values() for op in path.values()):
            if "security" in operation and {} not in operation["security"]:
                operation["security"].append({})  # keys are optional
        return spec

    app.openapi = document  # type: ignore[method-assign]
