"""Receiving a body within the size limit, and parsing it away from the event loop."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from fastapi import Request

from app.api.parsing import Query
from app.settings import Settings
from solvers.errors import InputTooLarge

T = TypeVar("T")


async def read_body(request: Request, limit: int) -> bytes:
    too_large = InputTooLarge(f"the body is larger than {limit} bytes, the limit")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise too_large
        chunks.append(chunk)
    return b"".join(chunks)


async def parse_body(
    request: Request, parse: Callable[[bytes, Query, Settings], T], settings: Settings
) -> T:
    body = await read_body(request, settings.max_body_bytes)
    query = [(name, text) for name, text in request.query_params.multi_items() if name != "wait"]
    return await asyncio.to_thread(parse, body, query, settings)
