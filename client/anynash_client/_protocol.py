"""Every call as a plan that does no I/O, so that the sync and async clients share it.

A plan yields a request and is sent its response or transport error, or yields seconds to sleep.
"""

import json
import random
import time
import uuid
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict, TypeVar
from urllib.parse import quote, urlencode

import httpx

from anynash_client._errors import JobFailed, RequestRefused, ServiceUnavailable
from anynash_client._games import GAME_FIELDS, arguments_of, game_document, stacked_file
from anynash_client._models import Batch, Job, Measures, build
from anynash_client._numbers import to_json_value

T = TypeVar("T")
Outcome = httpx.Response | httpx.TransportError
Games = Any  # an iterable of (A, B) pairs, or of mappings of `solve`'s arguments

_LONG_POLL_S = 10
_PATIENCE_S, _LONGEST_ASKED_S = 20, 300
_MOST_LOSSES = 2
_RETRIED_STATUSES = (429, 502, 503, 504)


class Call(NamedTuple):
    method: str
    url: str
    content: bytes | None = None
    headers: Mapping[str, str] = {}
    wait_s: float = 0


Plan = Generator[Call | float, Any, T]


class Fields(TypedDict, total=False):
    """The fields of a request, as the service's API describes them."""

    row_labels: Sequence[str]
    column_labels: Sequence[str]
    symmetric: bool
    minimize: bool
    missing: Any
    algorithm: str
    options: Mapping[str, Any]
    arithmetic: str
    deadline_s: float
    budget_s: float | None
    max_steps: int | None
    target_epsilon: float
    seed: int
    parallel: int
    idempotency_key: str


class Backoff:
    """Gives up once failures have gone on for `patience_s` with no success between. With None,
    that is 20 s more than the longest wait that the service has asked for."""

    def __init__(self, patience_s: float | None) -> None:
        self._patience_s = patience_s
        self.reset()

    def reset(self) -> None:
        self._failing_since: float | None = None
        self._pause_s, self._asked_s = 0.05, 0.0

    def pause_after(self, outcome: Outcome | None) -> float:
        """Seconds to wait before trying again. None stands for a stream that broke off."""
        asked_s, reason = 0.0, f"the connection failed: {outcome!r}"
        problem: dict[str, Any] = {}
        if isinstance(outcome, httpx.Response):
            problem = _problem(outcome)
            reason = str(problem["detail"])
            if outcome.status_code < 500 and outcome.status_code not in _RETRIED_STATUSES:
                refusal = RequestRefused(outcome.status_code, reason)
                refusal.code, refusal.pointer = problem.get("code"), problem.get("pointer")
                raise refusal
            header = outcome.headers.get("retry-after", "")
            asked_s = float(header) if header.isdecimal() else 0.0
        self._failing_since = self._failing_since or time.monotonic()
        self._pause_s = min(2 * self._pause_s, 2.0)
        pause_s = asked_s + self._pause_s * random.uniform(0.5, 1)
        self._asked_s = max(self._asked_s, min(asked_s, _LONGEST_ASKED_S))
        patience_s = _PATIENCE_S + self._asked_s if self._patience_s is None else self._patience_s
        if time.monotonic() + pause_s > self._failing_since + patience_s:
            failure = ServiceUnavailable(reason)
            failure.code = problem.get("code")
            raise failure
        return pause_s


def _problem(response: httpx.Response) -> dict[str, Any]:
    plain = {"detail": f"HTTP {response.status_code} {response.reason_phrase}"}
    try:
        return plain | response.json()
    except (ValueError, TypeError):
        return plain


def _with_key(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {**fields, "idempotency_key": fields.get("idempotency_key") or uuid.uuid4().hex}


def _reposting_if_lost(plan: Callable[[], Plan[T]]) -> Plan[T]:
    """A failover can lose a job that was accepted. Its key makes posting it again safe."""
    for _ in range(_MOST_LOSSES):
        try:
            return (yield from plan())
        except RequestRefused as refusal:
            if refusal.code != "no_such_job":
                raise
    return (yield from plan())


def job_url(job: Job | str) -> str:
    return "/v1/jobs/" + quote(job if isinstance(job, str) else job.id, safe="")


def batch_url(batch: Batch | str) -> str:
    return "/v1/batches/" + quote(batch if isinstance(batch, str) else batch.id, safe="")


def _submission(a: Any, b: Any, fields: Mapping[str, Any]) -> bytes:
    request = {name: value for name, value in fields.items() if name not in GAME_FIELDS}
    return _encode({"game": game_document(a, b, fields), **request})


def _encode(body: Any) -> bytes:
    return json.dumps(body, default=to_json_value, separators=(",", ":")).encode()


class Planner:
    def __init__(self, retry_for_s: float | None) -> None:
        self.retry_for_s = retry_for_s

    def _send(self, call: Call) -> Plan[Any]:
        backoff = Backoff(self.retry_for_s)
        while True:
            outcome = yield call
            if isinstance(outcome, httpx.Response) and outcome.is_success:
                return outcome.json() if outcome.content else None
            yield backoff.pause_after(outcome)

    def submit(self, a: Any, b: Any, fields: Mapping[str, Any], wait_s: float = 0) -> Plan[Job]:
        request = _with_key(fields)
        key = request.pop("idempotency_key")
        body = _submission(a, b, request)
        headers = {"Idempotency-Key": key, "Content-Type": "application/json"}
        call = Call("POST", f"/v1/jobs?wait={wait_s}", body, headers, wait_s)
        return build(Job, (yield from self._send(call)))

    def get(self, job: Job | str, wait_s: float) -> Plan[Job]:
        call = Call("GET", f"{job_url(job)}?wait={wait_s}", wait_s=wait_s)
        return build(Job, (yield from self._send(call)))

    def wait(self, job: Job | str) -> Plan[Job]:
        while isinstance(job, str) or not job.finished:
            job = yield from self.get(job, _LONG_POLL_S)
        return job

    def solve(self, a: Any, b: Any, fields: Mapping[str, Any]) -> Plan[Job]:
        keyed = _with_key(fields)

        def plan() -> Plan[Job]:
            return (yield from self.wait((yield from self.submit(a, b, keyed, _LONG_POLL_S))))

        job = yield from _reposting_if_lost(plan)
        if job.status == "failed":
            raise JobFailed(job)
        return job

    def solve_numbered(self, number: int, game: Any, fields: Mapping[str, Any]) -> Plan[Job]:
        own = (
            dict(zip("AB", game, strict=True))
            if isinstance(game, tuple) and len(game) == 2
            else arguments_of(game)
        )
        shared = dict(fields)
        if "idempotency_key" in shared:
            shared["idempotency_key"] += f"/{number}"
        try:
            return (yield from self.solve(own.pop("A"), own.pop("B", None), shared | own))
        except RequestRefused as refusal:
            named = RequestRefused(refusal.status, f"games[{number}]: {refusal.detail}")
            named.index, named.code, named.pointer = number, refusal.code, refusal.pointer
            raise named from None

    def submit_batch(
        self, a: Any, b: Any, fields: Mapping[str, Any], wait_s: float = 0
    ) -> Plan[Batch]:
        request = _with_key(fields)
        headers = {"Idempotency-Key": request.pop("idempotency_key")}
        query: dict[str, Any] = {"wait": wait_s}
        if request.keys().isdisjoint(("row_labels", "column_labels")) and (
            body := stacked_file(a, b)
        ):
            given = {name: value for name, value in request.items() if value is not None}
            query |= {name: _encode(value).decode().strip('"') for name, value in given.items()}
        else:
            shared = {name: request.pop(name) for name in GAME_FIELDS if name in request}
            games = (
                map(arguments_of, a)
                if b is None
                else ({"A": x, "B": y} for x, y in zip(a, b, strict=True))
            )
            documents = [game_document(own["A"], own.get("B"), shared | own) for own in games]
            body = _encode({"games": documents, **request})
        call = Call("POST", f"/v1/batches?{urlencode(query)}", body, headers, wait_s)
        return build(Batch, (yield from self._send(call)))

    def get_batch(self, batch: Batch | str, wait_s: float) -> Plan[Batch]:
        call = Call("GET", f"{batch_url(batch)}?wait={wait_s}", wait_s=wait_s)
        return build(Batch, (yield from self._send(call)))

    def solve_batch(self, a: Any, b: Any, fields: Mapping[str, Any]) -> Plan[Batch]:
        keyed = _with_key(fields)
        a, b = ([*games] if isinstance(games, Iterator) else games for games in (a, b))

        def plan() -> Plan[Batch]:
            batch = yield from self.submit_batch(a, b, keyed, _LONG_POLL_S)
            while not batch.stop_reason:
                batch = yield from self.get_batch(batch, _LONG_POLL_S)
            return batch

        return (yield from _reposting_if_lost(plan))

    def cancel_batch(self, batch: Batch | str) -> Plan[Batch]:
        return build(Batch, (yield from self._send(Call("POST", f"{batch_url(batch)}/cancel"))))

    def cancel(self, job: Job | str) -> Plan[Job]:
        return build(Job, (yield from self._send(Call("POST", f"{job_url(job)}/cancel"))))

    def delete(self, job: Job | Batch | str) -> Plan[None]:
        try:
            yield from self._send(
                Call("DELETE", batch_url(job) if isinstance(job, Batch) else job_url(job))
            )
        except RequestRefused as refusal:
            if refusal.status != 404:  # a retry finds its own work done
                raise

    def analyse(self, a: Any, b: Any, fields: Mapping[str, Any]) -> Plan[dict[str, Any]]:
        body = _submission(a, b, fields)
        return (yield from self._send(Call("POST", "/v1/games/analyse", body)))

    def verify(self, a: Any, b: Any, **profile: Any) -> Plan[Measures]:
        body = _encode(
            {"game": game_document(a, b, {})} | {k: v for k, v in profile.items() if v is not None}
        )
        document = yield from self._send(Call("POST", "/v1/verify", body))
        measures = build(Measures, document)
        claims = {
            name: document.get(name) for name in ("subgame_perfect", "sequential", "undominated")
        }
        vars(measures).update(claims, notes=document.get("notes", []))
        return measures


def http_options(url: str, api_key: str | None, timeout_s: float) -> dict[str, Any]:
    if not url.startswith(("http://", "https://")):
        raise ValueError(f"the service's URL must start with http:// or https://, not {url!r}")
    return {
        "base_url": url,
        "headers": {"Authorization": f"Bearer {api_key}"} if api_key else {},
        "timeout": timeout_s,
        "limits": httpx.Limits(max_connections=None),
    }


def build_request(http: httpx.Client | httpx.AsyncClient, call: Call) -> httpx.Request:
    timeout_s = (http.timeout.read or 0) + call.wait_s
    return http.build_request(
        call.method, call.url, content=call.content, headers=call.headers, timeout=timeout_s
    )
