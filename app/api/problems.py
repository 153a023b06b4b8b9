"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus

import msgspec
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import RedisError
from redis.exceptions import OutOfMemoryError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from solvers.games.errors import Choice, InputTooLarge, InvalidInput, quoted
from tasks.store.records import JobGone, LaterFormat

PROBLEM_JSON = "application/problem+json"
RETRY_SOON = {"Retry-After": "1"}
_log = logging.getLogger(__name__)


def problem(
    status: int,
    detail: str,
    headers: Mapping[str, str] | None = None,
    choices: Sequence[Choice] = (),
) -> Response:
    document: dict[str, object] = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
    }
    if choices:
        document["choices"] = choices
    return Response(msgspec.json.encode(document), status, headers, PROBLEM_JSON)


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case InputTooLarge():
            return problem(413, str(error))
        case InvalidInput():
            return problem(422, str(error), choices=error.choices)
        case RequestValidationError():
            first = error.errors()[0]
            return problem(422, f"{first['loc'][-1]} is {quoted(first['input'])}; {first['msg']}")
        case HTTPException():
            return problem(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return problem(400, "the connection closed before the body ended")
        case JobGone():
            return problem(404, "the job has just been deleted or has expired")
        case LaterFormat():
            return problem(503, str(error), RETRY_SOON)
        case RedisError():
            _log.warning("Redis is unavailable: %s", error)
            if "text/event-stream" in request.headers.get("accept", ""):
                # An EventSource gives up for good on any other status. On this it comes again.
                return Response(b"retry: 1000\n\n", media_type="text/event-stream")
            state = "full" if isinstance(error, OutOfMemoryError) else "unavailable"
            return problem(503, f"the job store is {state}; try again shortly", RETRY_SOON)
    return problem(500, "an internal error; the service's log has the details")


def install_problem_handlers(app: FastAPI) -> None:
    expected = (InvalidInput, RequestValidationError, HTTPException, ClientDisconnect, LaterFormat)
    for kind in (*expected, JobGone, RedisError, Exception):
        app.add_exception_handler(kind, _explain)
