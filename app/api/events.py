"""A job's events as a server-sent stream."""

import re
from collections.abc import AsyncIterator

from redis import RedisError

from tasks.store.api_side import JobStore
from tasks.store.records import JobGone, StoredJob

# `exact` nests no object. The same text in a label has its quotes escaped, and so does not match.
_EXACT = re.compile(rb'"exact":\{[^}]*\}')


def without_exact(data: bytes) -> bytes:
    return _EXACT.sub(b'"exact":null', data)


def _message(number: int, kind: str, data: bytes, exact: bool) -> bytes:
    # The data is compact JSON, which has no line breaks.
    return b"id: %d\nevent: %s\ndata: %s\n\n" % (
        number,
        kind.encode(),
        data if exact else without_exact(data),
    )


async def stream_events(
    store: JobStore, job: StoredJob | None, after: int, exact: bool
) -> AsyncIterator[bytes]:
    """Ends without `done` if the job is deleted or Redis goes away; the caller then reconnects."""
    try:
        while job is not None:
            after = min(after, job.last_event)
            events = await store.next_events(job, after)
            if messages := [_message(*event, exact) for event in events if event.kind != "done"]:
                yield b"".join(messages)
            after = events[-1].number if events else after
            if job.finished and after >= job.last_event:
                yield _message(job.last_event, "done", await store.render(job), exact)
                return
            job = await store.read(job.id, job.owner)
    except (RedisError, JobGone):
        return
