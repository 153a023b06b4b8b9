"""`symmetric` for three or more players: `auto` on one mix that all play, and then refined."""

from solvers.core.candidate import Candidate
from solvers.core.profile import Profile
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.algorithms.refinement import Refine, start_refining
from solvers.n_player.certificate import Requirements, is_equilibrium
from solvers.n_player.game import NPlayerGame, tensors_of


class RefinedSymmetric(NPlayerAuto):
    """It has no `refine` option for the driver to act on, so it goes on by itself."""

    def __init__(self, game: NPlayerGame, seed: int) -> None:
        super().__init__(tensors_of(game), seed, Requirements(is_symmetric=True))
        self._game = game
        self._refine: Refine | None = None

    def work(self) -> list[Candidate]:
        if self._refine:
            candidates = self.delegate(self._refine)
            self.exhausted = self._refine.exhausted
            return candidates
        candidates = super().work()
        self.stops_at_first = not any(
            box or (isinstance(flat, list) and is_equilibrium(self._tensors, flat))
            for flat, _, box in candidates
        )
        return candidates

    def prefers(self, equilibrium: Profile) -> bool:
        if self._refine:
            return bool(equilibrium.undominated)
        self.exhausted, self.merit = bool(equilibrium.undominated), (True,)
        spent_ns = sum(member.spent for member in self.members.values())
        self._refine = start_refining(self._game, equilibrium, self._seed, spent_ns, True)
        return True

    @property
    def movable(self) -> bool:  # type: ignore[override]
        return self._refine is None
