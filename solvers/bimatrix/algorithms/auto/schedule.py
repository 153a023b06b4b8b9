"""The members of `auto`, and whose turn it is. docs/methods.md explains the shares.

Invariant: one path is never restarted and never loses its turns, which keeps `auto` complete.
"""

from collections.abc import Callable
from functools import partial

from pydantic import Field

from solvers.bimatrix.algorithms.auto.centroid import CentroidPath
from solvers.bimatrix.algorithms.auto.descent import Descent
from solvers.bimatrix.algorithms.auto.learning import Learning
from solvers.bimatrix.algorithms.auto.progress import MemberProgress
from solvers.bimatrix.algorithms.auto.reduction import Reduction
from solvers.bimatrix.algorithms.auto.shortcuts import FullSupport, PureScan
from solvers.bimatrix.algorithms.auto.warm_start import PriorPath, WarmStart
from solvers.bimatrix.algorithms.lh import LemkeHowson, LhOptions
from solvers.bimatrix.algorithms.portfolio import PairPortfolio
from solvers.bimatrix.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions
from solvers.bimatrix.algorithms.split.projection import set_up_cost
from solvers.bimatrix.algorithms.split.search import MOST_ACTIONS, Split, SplitOptions
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import SMALL_CELLS, Game
from solvers.bimatrix.prior import AnyPrior, Prior, pair_prior
from solvers.engine.portfolio import Member, Portfolio
from solvers.engine.precision import Precision
from solvers.engine.refinement import RefiningOptions
from solvers.engine.search import Search
from solvers.kernels.vectors.meter import QUANTUM_NS

_RRLH, _SPLIT = RrlhOptions(), SplitOptions()
_BEYOND_FLOATS = 1e-12  # an ε this small with no end point means that rounding hides the way
# Nanoseconds for each cell of the game: to copy it, to scan it, and to repay loading it in cache.
_COPYING, _SCANNING, _STINT = 60, 150, 2


class AutoOptions(RefiningOptions):
    prior: AnyPrior = Field(
        None,
        description="An earlier `best` to start from. Or its `x` and `y`, in a two-player matrix "
        "game; or its `strategies`, in any other.",
    )

    def check(self, game: Game) -> None:
        if prior := pair_prior(self.prior):
            prior.floats(game)


class Auto(PairPortfolio):
    saved = (*Portfolio.saved, "gains", "stint")

    def __init__(
        self,
        game: Game,
        seed: int,
        precision: Precision,
        reduces: bool = True,
        prior: Prior | None = None,
        split: SplitOptions = _SPLIT,
    ) -> None:
        self._game, self._exact = game, precision == Precision.EXACT
        builders: dict[str, Callable[[], Search]] = {
            "pure": partial(PureScan, game, self._exact),
            "rrlh": partial(RestartedLemkeHowson, game, _RRLH, seed, precision),
            "full support": partial(FullSupport, game, self._exact),
        }
        if self._exact:
            label = seed % sum(game.shape)
            builders["path"] = partial(LemkeHowson, game, LhOptions(label=label), seed, precision)
        else:
            builders["path"] = partial(CentroidPath, game, seed)
            builders["learning"] = partial(Learning, game, seed)
            if max(game.shape) <= MOST_ACTIONS:
                builders["split"] = partial(Split, game, split, seed, precision)
        if prior:
            x, y = prior.floats(game)
            builders["prior's path"] = partial(PriorPath, game, x, y, precision)
            if not self._exact:
                builders["warm start"] = partial(WarmStart, game, x, y, seed)
        if reduces:
            builders["reduced"] = partial(
                Reduction, game, partial(Auto, seed=seed, precision=precision, reduces=False)
            )
        super().__init__({name: Member(build) for name, build in builders.items()})
        if not self._exact:
            self.members["descent"] = Member(partial(Descent, game, self.members["learning"]))
        self.gains: dict[str, tuple[float, int]] = {}
        self.stint = "rrlh", 1 + _STINT * game.A.size  # who keeps the turn, and until what spending

    @property
    def _progress(self) -> MemberProgress:
        return MemberProgress(self.members, self.gains, sum(self._game.shape))

    def choose(self) -> str | None:
        members, cells = self.members, self._game.A.size
        # A small game is here because the fast path did not settle it, and the guess is cheap.
        guess = ["full support"] if cells <= SMALL_CELLS and not self._exact else []
        for name in ("warm start", "prior's path", "pure", *guess):
            if name in members and not members[name].exhausted:
                return name
        name, until = self.stint
        if members[name].spent < until and not members[name].exhausted:
            return name
        spent = sum(member.spent for member in members.values()) - members["pure"].spent
        active = self._active(spent)
        if not active or spent > 2 * QUANTUM_NS + _SCANNING * cells:
            for name in ("reduced", "full support"):
                if name in members and not members[name].exhausted:
                    return name
        if chosen := self.fairest(self._progress.shares(active)):
            self.stint = chosen, members[chosen].spent + int(_STINT * cells * members[chosen].share)
        return chosen

    def _active(self, spent: int) -> list[str]:
        """One that is slow to set up waits until about as much has been spent on the others."""
        has_joined = {
            "rrlh": True,
            "path": self._exact or spent >= _COPYING * self._game.A.size,
            "learning": True,
            "descent": not self._progress.is_gaining("learning"),
            "split": spent >= 2 * QUANTUM_NS + set_up_cost(self._game.shape),
        }
        live = ((name, self.members.get(name)) for name in has_joined)
        return [n for n, m in live if m and (has_joined[n] or m.search) and not m.exhausted]

    def give_turn(self, name: str) -> list[PairCandidate]:
        candidates, member = super().give_turn(name), self.members[name]
        epsilon = self._progress.update(name)
        # One lost path among rrlh's thousands is no reason for more precision.
        if name in ("path", "reduced"):
            self.floats_failed |= member.failed or (
                epsilon < _BEYOND_FLOATS and not member.exhausted
            )
        is_beaten = self.meter["best"] < epsilon < 2 and not self._exact
        self.meter["best"] = min(epsilon, self.meter["best"])
        return [candidate for candidate in candidates if candidate.evidence or not is_beaten]


def start_auto(game: Game, options: AutoOptions, seed: int, precision: Precision) -> Search:
    return Auto(game, seed, precision, prior=pair_prior(options.prior))
