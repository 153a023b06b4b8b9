"""From the bytes of a request to a checked job or a verdict. Nothing here touches the network."""

import re
from dataclasses import replace
from typing import Any

import msgspec
from msgspec import Raw

from app.api.uploads import split_form
from app.request_limits import RequestLimits
from solvers.core.any_game import AnyGame
from solvers.core.errors import InputTooLarge, InvalidInput, pointer_to, quoted
from solvers.core.limits import Limits
from solvers.core.validation import validated
from solvers.formats import read_files
from solvers.formats.batches.files import read_array_batch, read_json_batch
from solvers.formats.contents import Contents
from solvers.formats.decoding.archives import ZIP_MAGIC
from solvers.formats.decoding.json_text import fields_of, opens_with, parse_document, value_of
from solvers.formats.decoding.text import decode_text, first_bytes, unpack
from solvers.formats.documents.json_game import as_written, is_json_lines, json_contents
from solvers.formats.documents.numpy_files import NPY_MAGIC
from solvers.formats.options import ReadOptions
from solvers.formats.reading import read_with
from solvers.formats.recognition import from_text
from solvers.formats.stored import games as stored_games
from solvers.running import forms
from solvers.running.analysis.report import analyse
from solvers.running.request import Request
from solvers.running.verifying import verify
from tasks.store.batches import new_batch
from tasks.store.records import NewJob

_JSON_OBJECT = re.compile(rb'[\s\0\xef\xbb\xbf\xfe\xff]*\{[\s\0]*["}]')  # in any Unicode encoding
_ANALYSIS_S = 2
_MEASURES = ("payoffs", "epsilon", "epsilon_ws", "regret", "gains", "certified", "notes")
_OF_FORM = {
    "bimatrix": ("undominated",),
    "tree": ("subgame_perfect", "sequential"),
    "n-player": ("undominated", "subgame_perfect"),  # the second is always null
}


class Envelope(msgspec.Struct):
    """The parts of a request, other than its body, that bear on reading it."""

    query: list[tuple[str, str]] = []
    content_type: str = ""


def reader_limits(limits: RequestLimits) -> Limits:
    return Limits(
        max_bytes=limits.max_unpacked_bytes,
        max_cells=limits.max_cells,
        max_actions=limits.max_actions,
        max_nodes=limits.max_nodes,
        max_digits=limits.max_digits,
        max_exponent=limits.max_exponent,
        max_nesting=limits.max_nesting,
    )


def parse_job(body: bytes, envelope: Envelope, limits: RequestLimits) -> bytes:
    """A `NewJob`, packed."""
    return msgspec.msgpack.encode(NewJob.of(*_submission(body, envelope, limits)))


def parse_batch(body: bytes, envelope: Envelope, limits: RequestLimits) -> bytes:
    """A `NewJob`, packed."""
    files, form = _files_and_form(body, envelope)
    if len(files) != 1:
        raise InvalidInput(f"there are {len(files)} files; a batch is one")
    in_body: dict[str, Any] = {}
    each, most_games = reader_limits(limits), limits.max_batch_games
    whole = replace(each, max_cells=limits.max_batch_cells)
    reading, fields = _parameters(envelope.query + form, each)
    data = unpack(files[0][1], each, reading.encoding)
    if data.startswith((ZIP_MAGIC, NPY_MAGIC)):
        batch = read_array_batch(data, each, whole, reading, most_games)
    else:
        document = parse_document(decode_text(data, reading.encoding)[0], whole)
        parts = (
            {"games": document} if opens_with(document, b"[") else fields_of(document, "the body")
        )
        if "games" not in parts:
            raise InvalidInput(
                'games is missing; send {"games": [{"A": …, "B": …}, …], …}',
                code="missing_field",
                pointer="/games",
            )
        games = parts.pop("games")
        in_body, reading = _beside_the_game(parts, reading.but(encoding=None))
        batch = read_json_batch(games, each, reading, most_games)
    request = checked_request(fields, in_body, limits)
    if request.parallel > 1:
        raise InvalidInput(
            "parallel does not apply to a batch, which every worker shares already",
            code="bad_value",
            pointer="/parallel",
        )
    if batch.cells() > limits.max_batch_cells:
        raise InputTooLarge(
            f"the batch has {batch.cells()} cells; the limit is {limits.max_batch_cells}"
        )
    return msgspec.msgpack.encode(new_batch(batch, request))


def show_game(body: bytes, envelope: Envelope, limits: RequestLimits) -> bytes:
    return forms.write(_submission(body, envelope, limits)[0], "as read")


def analyse_game(body: bytes, envelope: Envelope, limits: RequestLimits) -> bytes:
    game, request = _submission(body, envelope, limits, _ANALYSIS_S)
    deadline_s = min(request.deadline_s, limits.max_parse_s / 2)
    analysis, about = analyse(game, deadline_s=deadline_s).to_dict(), forms.describe(game, "auto")
    return msgspec.json.encode(about | {"notes": game.notes} | analysis)


def _submission(
    body: bytes, envelope: Envelope, limits: RequestLimits, deadline_s: float | None = None
) -> tuple[AnyGame, Request]:
    files, form = _files_and_form(body, envelope)
    readers = reader_limits(limits)
    reading, fields = _parameters(envelope.query + form, readers)
    game, in_body = _read_body(files, readers, reading)
    if deadline_s and "deadline_s" not in in_body:
        fields.setdefault("deadline_s", min(deadline_s, limits.max_deadline_s))
    return game, checked_request(fields, in_body, limits)


def _files_and_form(
    body: bytes, envelope: Envelope
) -> tuple[list[tuple[str, bytes]], list[tuple[str, str]]]:
    if envelope.content_type.lower().startswith("multipart/form-data"):
        return split_form(body, envelope.content_type)
    return [("", body)], []


def _beside_the_game(
    parts: dict[str, Raw], options: ReadOptions
) -> tuple[dict[str, Any], ReadOptions]:
    """Sort the fields beside `game` into the request's own and the options for reading."""
    fields = {name: value_of(raw, name[:40]) for name, raw in parts.items()}
    beside = {name: fields.pop(name) for name in fields.keys() & ReadOptions.model_fields}
    _check_given_once(options.given(), beside)
    return fields, validated(ReadOptions, beside | options.given()) if beside else options


def _check_given_once(in_query: dict[str, Any], in_body: dict[str, Any]) -> None:
    if twice := in_query.keys() & in_body.keys():
        raise InvalidInput(f"{quoted(min(twice))} is in both the query string and the body")


def _parameters(pairs: list[tuple[str, str]], limits: Limits) -> tuple[ReadOptions, dict[str, Any]]:
    reading: dict[str, str] = {}
    for name, text in pairs:
        if name in ReadOptions.model_fields and reading.setdefault(name, text) != text:
            raise InvalidInput(f"{quoted(name)} is given twice")
    fields = query_fields([(name, text) for name, text in pairs if name not in reading], limits)
    return validated(ReadOptions, {name: text for name, text in reading.items() if text}), fields


def checked_request(
    fields: dict[str, Any], in_body: dict[str, Any], limits: RequestLimits
) -> Request:
    # Generated clients send null for a field that was left unset.
    fields, in_body = (
        {name: v for name, v in given.items() if v is not None or name not in Request.model_fields}
        for given in (fields, in_body)
    )
    _check_given_once(fields, in_body)
    default_deadline_s = min(Request.model_fields["deadline_s"].default, limits.max_deadline_s)
    request = validated(Request, {"deadline_s": default_deadline_s} | fields | in_body)
    for name in ("deadline_s", "parallel"):
        value, limit = getattr(request, name), getattr(limits, f"max_{name}")
        if value > limit:
            raise InvalidInput(
                f"{name} is {value:g}; the limit is {limit:g}",
                code="over_limit",
                pointer=f"/{name}",
            )
    return request


def verify_profile(body: bytes, envelope: Envelope, limits: RequestLimits) -> bytes:
    readers = reader_limits(limits)
    game, fields = _read_body([("", body)], readers, _parameters(envelope.query, readers)[0])
    if unknown := fields.keys() - {"x", "y", "strategies", "trembles", "payoffs"}:
        raise InvalidInput(
            f"unknown field {quoted(min(unknown))}; the known ones are game, strategies, "
            "trembles, x, y",
            code="unknown_field",
            pointer=pointer_to(min(unknown)),
        )
    profile = verify(game, **fields)
    names = (*_MEASURES, *_OF_FORM.get(game.form, ()))
    return msgspec.json.encode({name: getattr(profile, name) for name in names})


def export_game(packed: bytes, envelope: Envelope, limits: RequestLimits) -> bytes:
    """A stored game, in the format that the envelope's query names."""
    return forms.write(stored_games.unpack(packed), dict(envelope.query)["format"])


def _read_body(
    files: list[tuple[str, bytes]], limits: Limits, options: ReadOptions
) -> tuple[AnyGame, dict[str, Any]]:
    """The game, and the other fields if the body is a whole request."""
    if (
        len(files) != 1
        or not _JSON_OBJECT.match(first_bytes(files[0][1]))
        or options.format == "table"
    ):
        return _read_files(files, limits, options), {}
    text, notes = decode_text(unpack(files[0][1], limits, options.encoding), options.encoding)
    if is_json_lines(text):
        return _read_files(files, limits, options), {}
    document = parse_document(text, limits)
    del text
    fields = fields_of(document, "the body")
    if "game" not in fields and fields.keys() & Request.model_fields.keys():
        raise InvalidInput(
            'game is missing; send {"game": {"A": …, "B": …}, …}',
            code="missing_field",
            pointer="/game",
        )
    if options.format not in (None, "json"):
        raise InvalidInput(f"format={options.format} does not apply to JSON")
    others, root = (fields, "/game") if "game" in fields else ({}, "")
    document = others.pop("game", document)
    in_body, options = _beside_the_game(others, options)

    def contents(given: ReadOptions) -> Contents:
        return from_text(json_contents(document, limits, given), notes)

    try:
        return read_with(contents, limits, options), in_body
    except InvalidInput as error:
        error.pointer = (
            root + as_written(error.pointer, document) if error.pointer else root or None
        )
        raise


def _read_files(files: list[tuple[str, bytes]], limits: Limits, options: ReadOptions) -> AnyGame:
    try:
        return read_files(files, limits, options)
    except InvalidInput as error:
        error.pointer = None  # a file's errors name the place in its own terms
        raise


def query_fields(query: list[tuple[str, str]], limits: Limits) -> dict[str, Any]:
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
