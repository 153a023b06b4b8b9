"""The fast path of `auto`, for small games, one or a stack at a time. Search, measures and proof
are each one call of compiled code. What is not settled there goes to the full search."""

import numpy as np

from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.game import SMALL_CELLS, Game, utilities_of
from solvers.bimatrix.proof import small
from solvers.bimatrix.proof.certificate import certify
from solvers.core.candidate import FLOAT_EQUILIBRIUM
from solvers.core.profile import Profile
from solvers.engine.form import Asked
from solvers.kernels.arrays import Floats
from solvers.kernels.small_games.search import FOUND, NOTHING, STEPS, X_SIZE, search_games

FAST_PATH = frozenset({"small_games", "proving", "numbers"})  # its kernels
_FOUND_BY = ("", "pure", "lh", "rrlh")
_MOST_STEPS = 3000  # a millisecond or two, since the kernel cannot be interrupted


def has_fast_path(request: Asked, cells: int) -> bool:
    is_plain = request.algorithm == "auto" and not request.options.get("prior")
    return (
        is_plain
        and cells <= SMALL_CELLS
        and request.arithmetic != "exact"
        and request.max_steps != 0
    )


class FastPath:
    """`a` and `b` are stacks of utilities, and `sign` is -1 if the caller gave costs."""

    def __init__(
        self, a: Floats, b: Floats, sign: int, request: Asked, proves: bool = True
    ) -> None:
        most_steps, seed = min(request.max_steps or _MOST_STEPS, _MOST_STEPS), request.seed
        self._refines = request.options.get("refine") != "never"
        found = search_games(
            a, b, seed - 2**64 if seed >= 2**63 else seed, most_steps, self._refines
        )
        self.x, self.y, self._bases, self._outcomes, self._measures = found
        self._sign, self._proofs = sign, None
        if proves and request.arithmetic != "float":
            sizes = np.ascontiguousarray(self._outcomes[:, X_SIZE:])
            proofs = self._proofs = small.prove_stack(a, b, self.x, self.y, self._bases, sizes)
            self.x, self.y = proofs.x, proofs.y

    def solved(self) -> np.ndarray:
        if self._proofs:
            return self._proofs.proved
        is_close = self._measures[:, :, 0].max(axis=1) <= FLOAT_EQUILIBRIUM
        return is_close & (self._outcomes[:, FOUND] != NOTHING)

    def finished(self) -> np.ndarray:
        """Solved, and with no better equilibrium to look for."""
        marks = self._proofs.undominated if self._proofs and self._refines else None
        return self.solved() if marks is None else marks

    def payoffs(self) -> Floats:
        utilities = self._proofs.payoffs if self._proofs else self._measures[:, :, 3]
        return self._sign * utilities + 0.0

    def answer(self, at: int) -> tuple[Profile | None, int]:
        """One game's equilibrium, if it was settled, and the steps taken."""
        outcome = self._outcomes[at].tolist()
        found_by, steps, sign = _FOUND_BY[outcome[FOUND]], outcome[STEPS], self._sign
        if self._proofs:
            is_proved = self._proofs.proved[at]
            return self._proofs.profile(at, found_by, sign) if is_proved else None, steps
        row, column = self._measures[at].tolist()
        epsilon = max(row[0], column[0])
        if not found_by or not epsilon <= FLOAT_EQUILIBRIUM:
            return None, steps
        payoffs = sign * row[3] + 0.0, sign * column[3] + 0.0
        measures = epsilon, max(row[1], column[1]), row[2] + column[2], (row[4], column[4])
        x, y = self.x[at].tolist(), self.y[at].tolist()
        profile = Profile(x, y, payoffs, *measures, found_by)
        vars(profile)["undominated"] = False
        return profile, steps

    def bases(self, at: int) -> tuple[Basis, Basis]:
        x_size, y_size = self._outcomes[at, X_SIZE:].tolist()
        x_basis, y_basis = self._bases[at, :2, :x_size], self._bases[at, 2:, :y_size]
        return Basis(*x_basis.tolist()), Basis(*y_basis.tolist())


def solve_quickly(game: Game, request: Asked) -> tuple[Profile | None, int]:
    """The equilibrium, if the fast path settles the game, and the steps taken."""
    a, b = utilities_of(game)
    floats_are_exact = a.slots is None and b.slots is None
    if not floats_are_exact and request.arithmetic == "float":  # rounding may hide much
        return None, 0
    fast = FastPath(
        a.floats[None], b.floats[None], -1 if game.minimize else 1, request, floats_are_exact
    )
    found, steps = fast.answer(0)
    if found and not floats_are_exact:
        found = certify(game, *fast.bases(0), found.found_by)
        return found if found and found.certified else None, steps
    return found, steps
