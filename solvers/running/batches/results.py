"""What `solve_many` returns."""

from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np

from anynash_view import summary_of
from anynash_view.markup import listing, panel
from solvers.bimatrix.game import Game
from solvers.core.as_json import LazyJson
from solvers.core.errors import InvalidInput, counted
from solvers.core.lazy import lazy
from solvers.core.literals import as_float
from solvers.engine.findings import Findings
from solvers.formats.batches.batch import Batch
from solvers.kernels.arrays import Floats
from solvers.running.batches.run import BatchRun, Settled, SoFar
from solvers.running.forms import FORMS, default_profile, describe
from solvers.running.result import Result, refused, result_with


class Results(Sequence[Result]):
    """What `solve_many` returns: a sequence with a `Result` for each game, in order.

    `x`, `y` and `payoffs` gather the best profiles into arrays, with a row for each game and NaN
    for a bad one. They raise `InvalidInput` if the rows would differ in length.
    """

    def __init__(self, batch: Batch, algorithm: str, runs: Sequence[BatchRun]) -> None:
        self._algorithm, self._described, self._count = algorithm, batch.described, len(batch)
        self._settled = [settled for run in runs for settled in run.settled]
        self._searched = {at: result for run in runs for at, result in run.results.items()}
        self._places = np.full((self._count, 2), -1)  # in `_settled`, and in its stack
        for number, settled in enumerate(self._settled):
            positions = settled.stack.positions[settled.proved]
            self._places[positions, 0], self._places[positions, 1] = number, settled.proved
        if stopped := [run for run in runs if run.stop_reason != "exhausted"]:
            self._keep_unfinished(batch, stopped)

    def _keep_unfinished(self, batch: Batch, stopped: Sequence[BatchRun]) -> None:
        self._ending = stopped[0].stop_reason, stopped[0].elapsed_s
        self._so_far = {at: one for run in stopped for at, one in run.unfinished().items()}
        self._nothing = SoFar(None, stopped[0].first_findings, 0)
        self._games = batch.games
        # A copy, since the caller may write to its arrays before it looks at these entries.
        self._stacks = [
            s._replace(a=s.a.copy(), b=None if s.b is None else s.b.copy()) for s in batch.stacks
        ]

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_opened" in state:  # as earlier releases pickled it
            state["_settled"] = state.pop("_opened")
        if "_bests" in state:
            state["_nothing"] = nothing = SoFar(None, Findings(), 0)
            state["_so_far"] = {
                at: nothing._replace(best=b) for at, b in state.pop("_bests").items()
            }
        vars(self).update(state)

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> list[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | list[Result]:
        if isinstance(index, slice):
            return [self[at] for at in range(self._count)[index]]
        position = range(self._count)[index]
        number, at = self._places[position].tolist()
        if number >= 0:
            return settled_result(self._settled[number], at, self._described.get(position))
        return self._searched.get(position) or self._unfinished(position)

    def __repr__(self) -> str:
        return f"<Results of {counted(self._count, 'game')}>"

    def _repr_html_(self) -> str:
        rows = ((str(at), summary_of(LazyJson(self[at]))) for at in range(self._count))
        return panel(f"Results of {counted(self._count, 'game')}", [listing("", rows, self._count)])

    def _unfinished(self, position: int) -> Result:
        try:
            game = (
                self._described.get(position)
                or self._games.get(position)
                or self._stacked(position)
            )
        except InvalidInput as error:
            return refused(self._algorithm, error)
        (reason, elapsed_s), so_far = self._ending, self._so_far.get(position, self._nothing)
        assert reason
        about, best = (
            describe(game, self._algorithm),
            so_far.best or default_profile(game, self._algorithm),
        )
        return result_with(
            about, so_far.findings, reason, self._algorithm, elapsed_s, so_far.steps, best
        )

    def _stacked(self, position: int) -> Game:
        for stack in self._stacks:
            at = int(np.searchsorted(stack.positions, position))
            if at < len(stack.positions) and stack.positions[at] == position:
                return stack.game(at)
        raise LookupError(position)

    @lazy
    def x(self) -> Floats:
        """The row player's probabilities, as an array of shape (N, m)."""
        return self._array("x", lambda settled: settled.fast_path.x)

    @lazy
    def y(self) -> Floats:
        """The column player's probabilities, as an array of shape (N, n)."""
        return self._array("y", lambda settled: settled.fast_path.y)

    @lazy
    def payoffs(self) -> Floats:
        """Each player's expected payoff in each game. One past the range of floats is infinite."""
        return self._array("payoffs", lambda settled: settled.fast_path.payoffs())

    def _array(self, name: str, of_settled: Callable[[Settled], Floats]) -> Floats:
        parts = [(o.stack.positions[o.proved], of_settled(o)[o.proved]) for o in self._settled]
        for position in np.flatnonzero(self._places[:, 0] < 0).tolist():
            if best := (result := self[position]).best:
                if name != "payoffs" and result.form != "bimatrix":
                    raise InvalidInput(
                        f"only a two-player matrix game has {name}, and the form of game "
                        f"{position + 1} is {result.form!r}; use each `best.strategies`"
                    )
                row = [*map(as_float, getattr(best, name))]
                parts.append((np.array([position]), np.array([row])))
        if len(widths := {values.shape[1] for _, values in parts}) > 1:
            raise InvalidInput(f"the games differ in shape, so {name} is no array; use each `best`")
        array = np.full((self._count, max(widths, default=2 if name == "payoffs" else 0)), np.nan)
        for positions, values in parts:
            array[positions] = values
        return array


def settled_result(settled: Settled, at: int, described: Game | None) -> Result:
    best, steps = settled.fast_path.answer(at)
    assert best
    labels = (described.row_labels, described.column_labels) if described else (None, None)
    about = *labels, settled.stack.b is None, described.notes if described else []
    shape = len(best.x), len(best.y)
    outcome = shape, settled.elapsed_s, steps, best
    return Result(
        "done",
        "equilibrium",
        "auto",
        *outcome,
        *about,
        minimize=settled.stack.minimize,
        **FORMS[settled.stack.form].claims_of(best),
    )
