"""A batch in the store: a job whose searches are chunks of games, and whose answers are events."""

from collections.abc import Iterable
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple

import msgspec
from msgspec import Raw

from solvers.formats.batches.batch import Batch
from solvers.formats.stored.batch import pack_chunk
from solvers.running.request import Request
from tasks.store.records import NewJob, StoredJob

# A chunk of easy games takes about as long as a first look.
_CHUNK_GAMES, _CHUNK_CELLS = 400, 40_000


class Answers(msgspec.Struct):
    """The data of a `results` event. Or else some unfinished games' `best`, and their findings."""

    positions: list[int]
    results: list[Raw]
    findings: list[dict[str, Raw]] = []
    merits: list[str] = []  # for whoever takes the chunk over to compare its own with


class ChunkReport(NamedTuple):
    before: int  # how many of the chunk's games earlier reports answered
    answered_now: int
    answers: bytes
    answered: bytes  # the positions of all the games answered so far


_decode_answers = msgspec.json.Decoder(Answers).decode


def new_batch(batch: Batch, request: Request) -> NewJob:
    assert request.checked_options
    chunks = [pack_chunk(chunk) for chunk in batch.chunks(_CHUNK_GAMES, _CHUNK_CELLS)]
    bounds = pairwise(accumulate(map(len, chunks), initial=0))
    fields = {f"chunk:{at}": f"{start} {stop}" for at, (start, stop) in enumerate(bounds)}
    return NewJob(
        game=memoryview(b"".join(chunks)),
        deadline_s=request.deadline_s,
        searches=len(chunks),
        request=msgspec.json.encode(request.model_dump(), order="sorted"),
        description=msgspec.json.encode({"algorithm": request.algorithm, "notes": []}),
        fallback=b"",
        findings=b"",
        of_batch=fields | {"total": str(len(batch)), "finished": "0"},
    )


def batch_json(batch: StoredJob, answers: Iterable[bytes] | None, bests: Iterable[bytes]) -> bytes:
    """A game that the batch's end cut short has what was found for it, if it was reached."""
    heading, total = batch.heading(), int(batch.fields["total"])
    heading |= {
        "total": total,
        "finished": total if batch.finished else int(batch.fields["finished"]),
    }
    if answers is None:
        return msgspec.json.encode(heading | {"results": None})
    cut_short = {"stop_reason": heading["stop_reason"], "best": None, "error": heading["error"]}
    results: list[object] = [
        Raw(msgspec.json.encode(cut_short)) if batch.finished else None
    ] * total
    for some in map(_decode_answers, bests):
        for position, best, found in zip_longest(some.positions, some.results, some.findings):
            results[position] = cut_short | {"best": best} | (found or {})
    for some in map(_decode_answers, answers):
        for position, result in zip(some.positions, some.results, strict=True):
            results[position] = result
    return msgspec.json.encode(heading | {"results": results})
