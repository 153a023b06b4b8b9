"""Everything a caller says about a solve, apart from the game."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput, quoted
from solvers.core.lazy import lazy
from solvers.core.validation import validated
from solvers.engine.search import Options
from solvers.running.forms import NAMED, algorithm_for

_SEED_STRIDE = 0xD1B54A32D192ED03  # large and odd, so that nearby seeds share no search


class Request(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, ignored_types=(lazy,)
    )

    algorithm: str = Field(
        "auto",
        description="What to compute, and how. `auto` finds one equilibrium.",
        json_schema_extra={"enum": [*NAMED]},
    )
    options: dict[str, Any] = Field(default_factory=dict, description="The algorithm's options.")
    arithmetic: Literal["auto", "float", "exact", "interval"] = Field(
        "auto",
        description="`auto` searches in floats and proves the end point in rationals; `float` "
        "skips the proof; `exact` pivots in integers throughout; `interval` proves a large matrix "
        "game much sooner, to within a `radius` of at most 1e-9.",
    )
    deadline_s: float = Field(30, gt=0, description="Wall time from acceptance, queueing included.")
    budget_s: Annotated[float, Field(gt=0)] | None = Field(
        None, description="A cap on the solver's own time."
    )
    max_steps: Annotated[int, Field(ge=0, le=2**53)] | None = Field(
        None, description="A cap on the algorithm's steps."
    )
    target_epsilon: float = Field(0, ge=0, description="Stop once ε is at most this.")
    seed: int = Field(
        0, ge=-(2**63), le=2**64 - 1, description="Another seed may find another equilibrium."
    )
    parallel: int = Field(
        1, ge=1, le=1024, description="Differently seeded searches that race each other."
    )

    def for_search(self, index: int) -> "Request":
        """The request of one of the `parallel` searches. The first keeps the seed."""
        seed = (self.seed + index * _SEED_STRIDE) % 2**64
        return self.model_copy(update={"seed": seed}) if index else self

    def options_for(self, game: AnyGame) -> Options:
        options, algorithm = self.checked_options, algorithm_for(game, self.algorithm)
        try:
            algorithm.check(game, options)
        except InvalidInput as error:
            code, pointer = "unsuitable_algorithm", "/algorithm"
            if error.pointer and error.pointer.startswith("/options/"):
                is_of_a_field = error.code in ("missing_field", "unknown_field")
                code, pointer = error.code if is_of_a_field else "bad_value", error.pointer
            raise type(error)(str(error), code=code, pointer=pointer) from None
        return options

    @lazy
    def checked_options(self) -> Options:
        """Check that the algorithm, its arithmetic and its options fit together."""
        algorithm = NAMED.get(self.algorithm)
        if algorithm is None:
            raise InvalidInput(
                f"algorithm {quoted(self.algorithm)} is unknown; choose from {', '.join(NAMED)}",
                code="unknown_algorithm",
                pointer="/algorithm",
            )
        if self.arithmetic not in algorithm.arithmetic:
            raise InvalidInput(
                f"arithmetic {self.arithmetic!r} is not offered by {self.algorithm}; "
                f"choose from {', '.join(algorithm.arithmetic)}",
                code="bad_value",
                pointer="/arithmetic",
            )
        options = validated(algorithm.options, self.options, "options.")
        if self.parallel > 1 and not options.can_race:
            raise InvalidInput(
                f"parallel is {self.parallel}, but {self.algorithm} compares the equilibria of one "
                "search, or follows one path; leave it at 1",
                code="bad_value",
                pointer="/parallel",
            )
        return options
