from typing import Any

from anynash_client._models import Job


class AnynashError(Exception):
    """The base of every error that this client raises."""

    code: str | None = None


class RequestRefused(AnynashError):
    """The service answered 4xx. Sending the same request again will not help.

    Attributes:
        status: The HTTP status.
        detail: The cause and the place, for people.
        code: A stable word for the cause, for programs.
        pointer: The field of the request at fault (RFC 6901), or None.
        index: From `solve_many`, the position of the game that was refused.
    """

    index: int | None = None
    pointer: str | None = None

    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.status, self.detail = status, detail

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.status, self.detail), vars(self)


class ServiceUnavailable(AnynashError):
    """The service stayed unreachable or busy through every retry. `code` is from its last reply."""


class JobFailed(AnynashError):
    """`solve` met a job that ended as `failed`. `job.best` is its best profile."""

    def __init__(self, job: Job) -> None:
        super().__init__(job.error)
        self.job = job

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.job,), vars(self)
