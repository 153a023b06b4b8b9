"""What an algorithm adds to a result, beside the best profile."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Findings:
    """An algorithm declares its fields in a subclass, each with `finding`. The result, the stored
    job and the API's schema follow from that. A field that is None is left out of the JSON."""

    def with_claims(self, claims: dict[str, bool]) -> "Findings":
        """A copy that also has what the job repeats of its best profile."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **claims)
        return copy


def finding(description: str, *, stored_as_positions: str | None = None) -> Any:
    """A list drawn from `Search.equilibria` has been streamed already. It is stored as positions
    in that stream, under the name given."""
    metadata = {"description": description, "stored_as_positions": stored_as_positions}
    return field(default=None, metadata=metadata)


@dataclass(frozen=True)
class Optimality(Findings):
    optimal: bool | None = finding(
        "From `mip-nash` with an objective, and from `max-entropy`: `best` is the optimum."
    )
