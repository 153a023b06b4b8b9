"""A float search, and the finer ones that join it when floats fail."""

import math
from collections.abc import Callable
from functools import partial

from solvers.bimatrix.algorithms.auto.fine_paths import FinePaths
from solvers.bimatrix.algorithms.auto.magnifying import Magnifying
from solvers.bimatrix.algorithms.auto.rescaling import Rescaling
from solvers.bimatrix.algorithms.auto.schedule import Auto
from solvers.bimatrix.algorithms.portfolio import PairPortfolio
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.core.profile import Profile
from solvers.engine.findings import Findings
from solvers.engine.portfolio import Member
from solvers.engine.precision import Precision
from solvers.engine.search import Merit, Search

Builder = Callable[[], Search]
Start = Callable[[Precision], Search]
# Exact pivots are quick enough on fewer cells, and the tables would be too large on more.
_FINE_CELLS = range(400, 10**7)
_PRECISIONS = {"floats": Precision.FLOAT, "exact": Precision.EXACT, "fine": Precision.FINE}
_FINE_SHARE, _LAST_RESORT_SHARE = 4, 0.25
_HEAD_START = 20_000  # of the double-doubles over the integers, in nanoseconds for each cell
_MAGNIFYING_DELAY = 3_000  # in the same unit: enough for a path in a constant-sum game
_MOST_CELLS_FOR_ALL = 10**6  # with more, the memory is kept for the double-doubles until they fail


def auto_escalation(
    game: Game, seed: int, start: Start, best: Callable[[], Profile | None]
) -> Search:
    return Escalation(
        game,
        start,
        game.A.size,
        fine=partial(FinePaths, game, seed),
        magnified=partial(Magnifying, game, seed, best),
        evened=partial(Rescaling, game, partial(Auto, seed=seed, precision=Precision.FLOAT)),
    )


def any_equilibrium(game: Game, seed: int) -> Search:
    """`auto`, for use inside another algorithm, which must set `floats_failed` if a proof fails."""
    return auto_escalation(game, seed, partial(Auto, game, seed), lambda: None)


class Escalation(PairPortfolio):
    """A float search. Double-doubles join it once floats have failed it or a proof, and the rest
    once those have failed too, or have had their head start.

    Each member is `start` in one precision, unless it is among the `others`. `fine_cells` is the
    size of the double-doubles' table, or 0 if there is none.
    """

    def __init__(self, game: Game, start: Start, fine_cells: int, **others: Builder) -> None:
        builders = {
            name: partial(start, precision) for name, precision in _PRECISIONS.items()
        } | others
        if fine_cells not in _FINE_CELLS:
            del builders["fine"]
        super().__init__({name: Member(build) for name, build in builders.items()})
        cells = game.A.size
        self._magnifying_delay = _MAGNIFYING_DELAY * cells
        self._head_start = _HEAD_START * cells if cells <= _MOST_CELLS_FOR_ALL else math.inf

    @property
    def stops_at_first(self) -> bool:  # type: ignore[override]
        return self.members["floats"].started().stops_at_first

    @property
    def merit(self) -> Merit:  # type: ignore[override]
        floats = self.members["floats"].search
        return floats.merit if floats else ()

    def prefers(self, equilibrium: Profile) -> bool:
        return self.members["floats"].started().prefers(equilibrium)

    def findings(self) -> Findings:
        return self.members["floats"].started().findings()

    def remark(self) -> str | None:
        return self.members["floats"].started().remark()

    def work(self) -> list[PairCandidate]:
        candidates = super().work()
        if not candidates:  # or a failed proof may yet call for more precision
            self.exhausted |= self.members["floats"].exhausted and not self._needs_more_precision()
        return candidates

    def _needs_more_precision(self) -> bool:
        floats = self.members["floats"]
        self.floats_failed |= floats.failed
        has_its_best = floats.exhausted and not floats.failed and not self.stops_at_first
        return self.floats_failed and not has_its_best

    def choose(self) -> str | None:
        floats, fine = self.members["floats"], self.members.get("fine")
        if not self._needs_more_precision():
            floats.clock = 0
            return None if floats.exhausted else "floats"
        last_resorts = [
            name for name in self.members if name not in ("floats", "fine", "magnified")
        ]
        shares = {
            name: float(_FINE_SHARE) for name in ("fine", "magnified") if name in self.members
        }
        if fine is None or fine.exhausted or fine.failed:
            evenly = dict.fromkeys([*last_resorts, *shares], 1.0)
            return self.fairest(evenly | {"floats": len(last_resorts)})
        share = _LAST_RESORT_SHARE if fine.spent > self._head_start else 0.0
        if fine.spent < self._magnifying_delay:
            shares.pop("magnified", None)
        return self.fairest(shares | {"floats": 1} | dict.fromkeys(last_resorts, share))
