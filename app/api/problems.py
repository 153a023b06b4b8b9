"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping
from http import HTTPStatus

import msgspec
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import RedisError
from redis.exceptions import OutOfMemoryError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.api.codes import CODES
from solvers.core.errors import InputTooLarge, InvalidInput, quoted
from tasks.store.records import JobGone, LaterFormat

PROBLEM_JSON = "application/problem+json"
RETRY_SOON = {"Retry-After": "1"}
_log = logging.getLogger(__name__)


class Refusal(HTTPException):
    """A request that is turned down for a reason other than its input."""

    def __init__(self, code: str, detail: str, headers: Mapping[str, str] | None = None) -> None:
        status = CODES[code].status
        super().__init__(status, detail, headers or (RETRY_SOON if status in (429, 503) else None))
        self.code = code


def problem(
    status: int, code: str, detail: str, headers: Mapping[str, str] | None = None, **more: object
) -> Response:
    document = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    document |= {"code": code, "detail": detail}
    document |= {name: value for name, value in more.items() if value}
    return Response(msgspec.json.encode(document), status, headers, PROBLEM_JSON)


def _refused(code: str, detail: str) -> Response:
    refusal = Refusal(code, detail)
    return problem(refusal.status_code, code, detail, refusal.headers)


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case InvalidInput():
            status = 413 if isinstance(error, InputTooLarge) else 422
            is_in_query = error.pointer and _is_in_query(error.pointer, request)
            pointer = None if is_in_query else error.pointer
            return problem(status, error.code, str(error), pointer=pointer, choices=error.choices)
        case RequestValidationError():
            first = error.errors()[0]
            detail = f"{first['loc'][-1]} is {quoted(first['input'])}; {first['msg']}"
            return problem(422, "bad_value", detail)
        case Refusal():
            return problem(error.status_code, error.code, error.detail, error.headers)
        case HTTPException():
            code = {404: "no_such_route", 405: "wrong_method"}.get(error.status_code, "bad_request")
            return problem(error.status_code, code, error.detail, error.headers)
        case ClientDisconnect():
            return _refused("bad_request", "the connection closed before the answer")
        case JobGone():
            return _refused("no_such_job", "the job has just been deleted or has expired")
        case LaterFormat():
            return _refused("later_format", str(error))
        case RedisError():
            _log.warning("Redis is unavailable: %s", error)
            if "text/event-stream" in request.headers.get("accept", ""):
                # An EventSource gives up for good on any other status. On this one it reconnects.
                return Response(b"retry: 1000\n\n", media_type="text/event-stream")
            if unusable := request.app.state.service.watch.problem:
                return _refused("store_unavailable", f"the job store is unusable: {unusable}")
            state = "full" if isinstance(error, OutOfMemoryError) else "unavailable"
            return _refused(f"store_{state}", f"the job store is {state}; try again shortly")
    return _refused("internal_error", "an internal error; the service's log has the details")


def _is_in_query(pointer: str, request: Request) -> bool:
    field = pointer.split("/")[1]
    return any(name.partition(".")[0] == field for name in request.query_params)


def install_problem_handlers(app: FastAPI) -> None:
    expected = (InvalidInput, RequestValidationError, HTTPException, ClientDisconnect, LaterFormat)
    for kind in (*expected, JobGone, RedisError, Exception):
        app.add_exception_handler(kind, _explain)
