"""The shapes of requests and responses, for the OpenAPI document.

Bodies do not pass through these models: a payoff matrix goes to an array in bulk, and a stored
profile is copied into the response as bytes.
"""

from dataclasses import fields
from datetime import datetime
from types import GenericAlias, UnionType
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, create_model

from app.api.codes import CODES
from solvers.running.findings import AnyFindings
from solvers.running.request import Request

T = TypeVar("T")
Two = Annotated[list[T], Field(min_length=2, max_length=2)]
Number = Annotated[float | str, Field(description='A number, or an exact one as text: "1/3".')]
Count = Annotated[int, Field(ge=0)]
Matrix = Annotated[list[Annotated[list[Number], Field(min_length=1)]], Field(min_length=1)]

_STRATEGIES = (
    "Each player's probabilities. In a tree, a list of them for each of its `information_sets`."
)
_TREMBLES = (
    "In a tree, the evidence for `sequential`, shaped like `strategies`. Each action has [c, k]: "
    "it is taken with chance c·εᵏ, to first order. A played action has its probability and 0."
)

EXAMPLE_GAME: Any = {"A": [[4, 0], [1, 2]], "B": [[1, 3], [2, 0]]}
_EXAMPLE_MEASURES: Any = {
    "payoffs": [1.6, 1.5],
    "epsilon": 0,
    "epsilon_ws": 0,
    "regret": 0,
    "gains": [0, 0],
    "certified": True,
}
_EXAMPLE_EXACT: Any = {"x": ["1/2", "1/2"], "y": ["2/5", "3/5"], "payoffs": ["8/5", "3/2"]}
_EXAMPLE_PROFILE: Any = _EXAMPLE_MEASURES | {
    "x": [0.5, 0.5],
    "y": [0.4, 0.6],
    "found_by": "rrlh",
    "exact": _EXAMPLE_EXACT,
}
_EXAMPLE_JOB: Any = {
    "id": "5f1d0c7be2a94c3d8e6b7a90c4d2f1e3",
    "status": "done",
    "stop_reason": "equilibrium",
    "algorithm": "auto",
    "shape": [2, 2],
    "row_labels": None,
    "column_labels": None,
    "assumed_zero_sum": False,
    "minimize": False,
    "notes": [],
    "created_at": "2026-01-01T12:00:00Z",
    "elapsed_s": 0.004,
    "steps": 4,
    "error": None,
    "best": _EXAMPLE_PROFILE,
}


def listed(meanings: dict[str, str]) -> str:
    return "\n".join(f"- `{name}`: {meaning}" for name, meaning in meanings.items())


def _one_word_of(meanings: dict[str, str]) -> Any:
    return Annotated[Literal[tuple(meanings)], Field(description=listed(meanings))]


def _example(value: Any, **config: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [value]}, **config)  # type: ignore[typeddict-item]


class Frame(BaseModel):
    """A matrix as pandas writes it with `orient="split"`. The labels line B up with A."""

    model_config = ConfigDict(extra="forbid")

    data: Matrix
    index: list[str | int] | None = None
    columns: list[str | int] | None = None


class Game(BaseModel):
    model_config = _example(EXAMPLE_GAME, extra="forbid")

    A: Matrix | list[list[Two[Number]]] | Frame = Field(
        description="The row player's payoffs, m×n; or, without B, both players' as [a, b] pairs."
    )
    B: Matrix | Frame | None = Field(None, description="The column player's, m×n. Without it, −A.")
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    symmetric: bool | None = Field(None, description="A is square, and B is its transpose.")
    minimize: bool | None = Field(None, description="The numbers are costs.")
    missing: Number | None = Field(None, description="The value of a null, dashed or NaN entry.")
    counts: list[list[Count]] | Frame | None = Field(
        None, description="The matches behind each cell."
    )


class Node(BaseModel):
    """A leaf has `payoffs`. Any other node has a `player` and `children`."""

    model_config = ConfigDict(extra="forbid")

    action: str | int | None = Field(None, description="The move that leads to this node.")
    probability: Number | None = Field(None, description="Of that move, if it is chance's.")
    player: str | int | None = Field(None, description='A name, a position from 0, or "chance".')
    infoset: str | int | None = Field(
        None, description="The player cannot tell apart its nodes that have the same."
    )
    payoffs: list[Number] | None = Field(
        None, description="One for each player. Those along a path add up."
    )
    children: "list[Node] | int | None" = Field(
        None, description="In a tree that is one list, their number."
    )


class Tree(BaseModel):
    model_config = ConfigDict(extra="forbid")

    players: list[str] = Field(min_length=1)
    tree: Node | list[Node] = Field(
        description="The root. A tree over 200 moves deep is one list of its nodes, depth first."
    )


class NPlayerGame(BaseModel):
    model_config = ConfigDict(extra="forbid")

    payoffs: list[list[list[Any]]] = Field(
        min_length=2,
        description="`payoffs[p][a][b][c]` is what player p gets when three players choose "
        "a, b and c.",
    )
    players: list[str] | None = None
    labels: list[list[str] | None] | None = Field(None, description="Of each player's actions.")
    minimize: bool | None = Field(None, description="The numbers are costs.")


class NPlayerAsRead(NPlayerGame):
    form: Literal["n-player"]
    shape: list[int]
    notes: list[str]


AnyGame = Game | Tree | NPlayerGame
Form = Annotated[
    Literal["bimatrix", "tree", "n-player"], Field(description="Absent means `bimatrix`.")
]


class InformationSet(BaseModel):
    name: str
    actions: list[str]


class TreeAsRead(Tree):
    form: Literal["tree"]
    shape: list[int]
    nodes: int
    information_sets: list[list[InformationSet]]
    notes: list[str]


class GameAsRead(BaseModel):
    A: Matrix
    B: Matrix
    counts: list[list[Count]] | None = Field(None, description="Absent if the game has none.")
    shape: Two[int]
    row_labels: list[str] | None
    column_labels: list[str] | None
    minimize: bool = Field(description="A and B are costs.")
    assumed_zero_sum: bool
    notes: list[str] = Field(description="How it was read, and what had to be assumed.")


class JobRequest(Request):
    model_config = _example({"game": EXAMPLE_GAME, "deadline_s": 5})

    game: AnyGame = Field(description="The reply of `/v1/games/read` will do too.")


class BatchRequest(Request):
    model_config = _example({"games": [EXAMPLE_GAME], "deadline_s": 5})

    games: list[AnyGame] = Field(min_length=1)


class VerifyRequest(BaseModel):
    model_config = _example({"game": EXAMPLE_GAME} | _EXAMPLE_EXACT, extra="forbid")

    game: AnyGame
    strategies: list[list[Number]] | list[list[list[Number]]] | None = Field(
        None, description=_STRATEGIES
    )
    x: list[Number] | None = Field(
        None, description="With `y`, in place of a matrix game's `strategies`."
    )
    y: list[Number] | None = None
    trembles: list[list[list[Two[Number]]]] | None = Field(None, description=_TREMBLES)
    payoffs: Any = Field(None, description="Ignored, so that a job's `exact` can be sent whole.")


class Measures(BaseModel):
    model_config = _example(_EXAMPLE_MEASURES)

    payoffs: list[float] = Field(description="Each player's, in the game's units.")
    epsilon: float = Field(description="The largest gain, with payoffs scaled to [0, 1].")
    epsilon_ws: float = Field(description="The most that any action played falls short by.")
    regret: float = Field(description="The sum of the shortfalls of all actions played.")
    gains: list[float] = Field(description="What each would win by deviating.")
    certified: bool = Field(
        description="It is proved that this is an equilibrium or, if it has a "
        "`radius` above 0, that one lies within that radius of it."
    )
    subgame_perfect: bool | None = Field(
        None, description="Only in a tree: it is an equilibrium of every subgame."
    )
    sequential: bool | None = Field(
        None, description="Only in a tree: it was checked exactly to be a sequential equilibrium."
    )
    undominated: bool | None = Field(
        None,
        description="Not in a tree: it is proved that no player's strategy is weakly dominated.",
    )


class Verdict(Measures):
    model_config = _example(_EXAMPLE_MEASURES | {"notes": []})

    notes: list[str] = Field(
        description="Why it is not certified, if ε does not show that; and a tree's empty threats."
    )


class ExactStrategies(BaseModel):
    """The answer as fractions, such as "2/5". They can be thousands of digits long."""

    x: list[str] | None = Field(None, description="Only in a two-player matrix game, as is `y`.")
    y: list[str] | None = None
    strategies: list[list[str]] | list[list[list[str]]] | None = Field(
        None, description="In any other game."
    )
    trembles: list[list[list[Two[str | int]]]] | None = Field(None, description=_TREMBLES)
    payoffs: list[str] | None = Field(None, description="Absent from jobs of the first release.")


class Profile(Measures):
    model_config = _example(_EXAMPLE_PROFILE)

    x: list[float] | None = Field(None, description="In a matrix game, each row's probability.")
    y: list[float] | None = Field(None, description="In a matrix game, each column's.")
    strategies: list[list[float]] | list[list[list[float]]] | None = Field(
        None, description=_STRATEGIES
    )
    radius: float | None = Field(
        None,
        description="If `certified`: 0 if `exact` is an equilibrium; otherwise one is proved "
        "to lie this close to it in every probability. A two-player matrix game has one above 0 "
        "only in `interval` arithmetic.",
    )
    reach: list[list[float]] | None = Field(
        None, description="In a tree, the chance that play comes to each information set."
    )
    beliefs: list[list[list[float] | None]] | None = Field(
        None,
        description="In a tree of at most 100,000 nodes: for each player and set, the chance of "
        "each of its nodes, depth first. Without trembles, a set that is not reached has null.",
    )
    values: list[list[list[float] | None]] | None = Field(
        None, description="In a tree, what each action earns at its set under those beliefs."
    )
    found_by: str = Field(description="The search that found it.")
    exact: ExactStrategies | None = Field(description="Null if it was measured in floats alone.")


class Component(BaseModel):
    """A connected set of equilibria, as positions in `equilibria`. Two or more mean a continuum."""

    equilibria: list[int]
    nash_subsets: list[list[int]] | None = Field(
        description="Within each, any mix of the x's goes with any mix of the y's. Null if there "
        "are too many to list."
    )


class Ratings(BaseModel):
    """Each action's payoff against the other player's strategy."""

    row: list[float]
    column: list[float]
    played: list[float] | None = Field(None, description="From `ratings`: each row's share of it.")
    chance_played: list[float] | None = Field(
        None, description="From `ratings`, with counts: how often each row is worth playing."
    )
    intervals: list[Two[float]] | None = Field(
        None, description="From `ratings`, with counts: the low and high end of each row's rating."
    )


class Correlated(BaseModel):
    cells: list[list[int | str]] = Field(
        description="Each player's action and then the probability, of the outcomes that are "
        "played."
    )
    probabilities: list[float] | None = Field(None, description="Those of `cells`, as floats.")
    payoffs: list[float]
    certified: bool
    optimal: bool
    exact_payoffs: list[str]


class Stackelberg(BaseModel):
    leader: Literal["row", "column"]
    commitment: list[str] = Field(description="The leader's strategy, as fractions.")
    probabilities: list[float] | None = Field(None, description="The same, as floats.")
    response: int = Field(description="The follower's action, counting from 0.")
    payoffs: Two[float] = Field(description="The row player's, then the column player's.")
    certified: bool
    optimal: bool
    exact_payoffs: Two[str]


class Removal(BaseModel):
    player: Literal["row", "column"] | int
    action: int
    by: list[list[int | str]] = Field(description="Each action of the better mix, and its share.")


class Security(BaseModel):
    level: float
    strategy: list[float]
    exact: list[str] | None
    certified: bool = Field(description="If not, the true level may be better.")


class SecurityLevels(BaseModel):
    row: Security
    column: Security


class Analysis(BaseModel):
    shape: list[int]
    symmetric: bool | None
    constant_sum: bool | None
    dominated: list[Removal] = Field(description="In the order removed.")
    complete: bool = Field(description="Nothing is left for strict dominance to remove.")
    security: SecurityLevels | list[Security] = Field(
        description="A list if there are many players."
    )
    row_labels: list[str] | None
    column_labels: list[str] | None
    notes: list[str]


Status: Any = _one_word_of(
    {
        "queued": "No worker has looked at it yet.",
        "running": "It is being solved.",
        "done": "It has ended; `stop_reason` says why. Only `certified` says that it is proved.",
        "cancelled": "It was stopped on request, and keeps what it had found.",
        "failed": "The solver failed; see `error`.",
    }
)
StopReason: Any = _one_word_of(
    {
        "equilibrium": "An equilibrium was found.",
        "target": "ε reached `target_epsilon`.",
        "deadline": "`deadline_s` passed. The answer is the best found by then.",
        "budget": "`budget_s`, `max_steps` or `options.max_equilibria` was reached.",
        "exhausted": "Nothing is left to do: the list or the batch is whole, the question is "
        "answered, or the algorithm can go no further.",
        "output_limit": "The output would pass a limit on what is stored; `notes` says which.",
        "cancelled": "It was stopped on request.",
        "error": "The solver failed, or a game of a batch is bad; see `error`.",
    }
)
ErrorCode: Any = _one_word_of({name: code.meaning for name, code in CODES.items()})


class _Stored(BaseModel):
    id: str
    status: Status
    stop_reason: StopReason | None = Field(description="Null until it has ended.")
    algorithm: str
    notes: list[str] = Field(description="How the file was read, and why a tiny ε has no proof.")
    created_at: datetime
    elapsed_s: float
    error: str | None


class _Named(BaseModel):
    form: Form | None = None
    players: list[str] | None = Field(None, description="Absent from a two-player matrix game.")
    labels: list[list[str] | None] | None = Field(
        None, description="Of each player's actions, in an `n-player` game."
    )
    information_sets: list[list[InformationSet]] | None = Field(
        None, description="Each player's, in a tree, in the order of first appearance."
    )


class _EveryJob(_Named, _Stored):
    model_config = _example(_EXAMPLE_JOB)

    shape: list[int] = Field(description="Each player's number of actions; in a tree, one more.")
    minimize: bool | None = Field(
        None, description="The game's numbers are costs, and so are the payoffs and ratings here."
    )
    row_labels: list[str] | None
    column_labels: list[str] | None
    assumed_zero_sum: bool = Field(description="Only one matrix was given, so B is −A.")
    steps: int
    best: Profile | None = Field(
        description="Null until a profile is found, and if none is sought."
    )


class _EveryEntry(_Named):
    stop_reason: StopReason
    best: Profile | None = Field(description="Null if the game is bad, or was never reached.")
    error: str | None
    code: ErrorCode | None = Field(None, description="Of a bad game's `error`.")


def _on_the_wire(kind: Any) -> Any:
    """A finding's type, with this module's models in place of the library's. It is never null."""
    if get_origin(kind) is UnionType:
        return _on_the_wire(get_args(kind)[0])
    if get_origin(kind) is list:
        return GenericAlias(list, _on_the_wire(get_args(kind)[0]))
    return globals()[kind.__name__] if hasattr(kind, "__dataclass_fields__") else kind


_FINDINGS: dict[str, Any] = {
    declared.name: (
        _on_the_wire(declared.type),
        Field(None, description=declared.metadata["description"]),
    )
    for declared in fields(AnyFindings)
}
Job = create_model("Job", __base__=_EveryJob, **_FINDINGS)
Entry: Any = create_model("Entry", __base__=_EveryEntry, **_FINDINGS)


class Batch(_Stored):
    total: int
    finished: int
    results: list[Entry | None] | None = Field(description="In order; null until a game ends.")


class Point(BaseModel):
    """One improvement, in the trace and in a `progress` event."""

    elapsed_s: float
    steps: int
    epsilon: float
    epsilon_ws: float
    regret: float
    found_by: str
    certified: bool


class BatchResults(BaseModel):
    positions: list[int] = Field(description="Of the games that have just ended, counting from 0.")
    results: list[Entry]


class BatchProgress(BaseModel):
    elapsed_s: float
    finished: int
    total: int


JOB_EVENTS: dict[str, type[BaseModel]] = {"progress": Point, "equilibrium": Profile, "done": Job}
BATCH_EVENTS: dict[str, type[BaseModel]] = {
    "results": BatchResults,
    "progress": BatchProgress,
    "done": Batch,
}


class Trace(BaseModel):
    points: list[Point]


class Algorithm(BaseModel):
    name: str
    summary: str
    forms: list[str] = Field(description="The forms of game that it applies to.")
    complete: bool = Field(description="Given time, it ends with a proved equilibrium.")
    arithmetic: list[str]
    options: dict[str, Any] = Field(description="A JSON Schema.")


class Algorithms(BaseModel):
    algorithms: list[Algorithm]


class Health(BaseModel):
    status: Literal["ok"] = "ok"


class Choice(BaseModel):
    label: str
    options: dict[str, str | bool] = Field(description="Query parameters or form fields.")


class Problem(BaseModel):
    model_config = _example(
        {
            "type": "about:blank",
            "title": "Unprocessable Entity",
            "status": 422,
            "code": "ragged_matrix",
            "detail": "B row 3 has 4 entries; row 1 has 5",
            "pointer": "/game/B/2",
        }
    )

    type: str
    title: str
    status: int
    code: ErrorCode
    detail: str = Field(description="The cause and the place, for people. It counts from 1.")
    pointer: str | None = Field(None, description="The field at fault in a JSON body (RFC 6901).")
    choices: list[Choice] | None = Field(None, description="The ways to read an ambiguous file.")
