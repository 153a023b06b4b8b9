"""From the bytes of a request to a checked job or a verdict. Nothing here touches the network."""

import re
from collections.abc import Sequence
from dataclasses import fields as dataclass_fields
from typing import Any

import msgspec

from app.api.schemas import Measures
from app.settings import Settings
from solvers.errors import InvalidInput, quoted
from solvers.formats import read_text
from solvers.formats.decoding import decode_text, unpack
from solvers.formats.json_document import fields_of, parse_document, value_of
from solvers.formats.json_game import game_from_json
from solvers.game import Game
from solvers.limits import Limits
from solvers.request import Request, validated
from solvers.verification import verify
from tasks.store.records import NewJob

Query = Sequence[tuple[str, str]]


def limits_of(settings: Settings) -> Limits:
    shared = {f.name: getattr(settings, f.name) for f in dataclass_fields(Limits)[1:]}
    return Limits(max_bytes=settings.max_unpacked_bytes, **shared)


def parse_job(body: bytes, query: Query, settings: Settings) -> NewJob:
    fields = _query_fields(query, limits_of(settings))
    game, in_body = _read_body(body, limits_of(settings))
    if twice := fields.keys() & in_body.keys():
        raise InvalidInput(f"{quoted(min(twice))} is in both the query string and the body")
    default_deadline_s = min(Request.model_fields["deadline_s"].default, settings.max_deadline_s)
    request = validated(Request, {"deadline_s": default_deadline_s} | fields | in_body)
    for name in ("deadline_s", "parallel"):
        value, limit = getattr(request, name), getattr(settings, f"max_{name}")
        if value > limit:
            raise InvalidInput(f"{name} is {value:g}; the limit is {limit:g}")
    return NewJob.of(game, request)


def verify_profile(body: bytes, query: Query, settings: Settings) -> bytes:
    game, fields = _read_body(body, limits_of(settings))
    for name in fields.keys() - {"x", "y"}:
        raise InvalidInput(f"unknown field {quoted(name)}; the known ones are game, x, y")
    for name in sorted({"x", "y"} - fields.keys()):
        raise InvalidInput(f'{name} is missing; send {{"game": …, "x": […], "y": […]}}')
    profile = verify(game, fields["x"], fields["y"])
    return msgspec.json.encode({name: getattr(profile, name) for name in Measures.model_fields})


def _read_body(body: bytes, limits: Limits) -> tuple[Game, dict[str, Any]]:
    """The game, and the other fields if the body is a whole request."""
    text = decode_text(unpack(body, limits))
    if not re.match(r"\s*\{", text):
        return read_text(text, limits), {}
    document = parse_document(text, limits)
    del text
    fields = fields_of(document, "the body")
    if "game" in fields:
        game = game_from_json(fields.pop("game"), limits)
        return game, {name: value_of(raw, name[:40]) for name, raw in fields.items()}
    if fields.keys() & Request.model_fields.keys():
        raise InvalidInput('game is missing; send {"game": {"A": …, "B": …}, …}')
    return game_from_json(document, limits), {}


def _query_fields(query: Query, limits: Limits) -> dict[str, Any]:
    """Values are JSON where they can be. `options.label=3` is short for `options={"label":3}`."""
    fields: dict[str, Any] = {}
    options: dict[str, Any] = {}
    for name, text in query:
        key = name.removeprefix("options.")
        target = fields if key == name else options
        if key in target:
            raise InvalidInput(f"{quoted(name)} is in the query string twice")
        target[key] = _query_value(text, limits)
    if options and "options" in fields:
        raise InvalidInput("give either options or options.<name> in the query string, not both")
    return fields | ({"options": options} if options else {})


def _query_value(text: str, limits: Limits) -> Any:
    try:
        return value_of(parse_document(text, limits), "")
    except InvalidInput:
        return float(text) if re.fullmatch(r"[0-9]*\.[0-9]+|[0-9]+\.", text) else text
