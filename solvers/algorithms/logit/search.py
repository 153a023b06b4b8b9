"""The logit solution (McKelvey and Palfrey, 1995), by Turocy's predictor-corrector (2005).

Invariant: each action's probability is proportional to exp(λ × its payoff against the other's
mix). The branch starts at the uniform profile, and nears an equilibrium as λ grows.
"""

import contextlib
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, Literal

import numpy as np
from pydantic import Field, create_model

from solvers.algorithms.auto.ladder import FINE_CELLS, Ladder, Rungs
from solvers.algorithms.lemke import lemke_cells, lemke_from
from solvers.algorithms.logit.branch import Branch, Point
from solvers.algorithms.logit.limit import any_limit, regular_limit
from solvers.games.errors import InvalidInput
from solvers.games.game import Game, players
from solvers.games.literals import float_value, nearest_float
from solvers.kernels.meter import charge_step, may_step
from solvers.proof.candidate import Candidate
from solvers.searching.child_process import Channel, ChildProcessSearch
from solvers.searching.precision import Precision
from solvers.searching.search import Options, Search

_MOST_ACTIONS = 4000  # the system is square in the actions of both players
_MOST_IN_PROCESS = 800
_DEGENERATE_FROM, _FARTHEST = 1e9, 1e13  # λ, for payoffs whose range is 1


class _Options(Options):
    @property
    def can_race(self) -> bool:
        return False

    def check(self, game: Game) -> None:
        if sum(game.shape) > _MOST_ACTIONS:
            raise InvalidInput(
                f"the players have {sum(game.shape)} actions in all; "
                f"logit takes at most {_MOST_ACTIONS}"
            )


_LAMBDA: Any = {
    "lambda": (float | None, Field(None, ge=0, description="Stop at this λ, in the game's units."))
}
LogitOptions = create_model("LogitOptions", __base__=_Options, **_LAMBDA)


class Logit(ChildProcessSearch):
    def __init__(self, game: Game, options: Options, seed: int, precision: Precision) -> None:
        super().__init__()
        self._game, wanted = game, getattr(options, "lambda")
        span = max(payoffs.span for payoffs in players(game))
        self._wanted = (
            None if wanted is None else min(nearest_float(float_value(wanted) * span), _FARTHEST)
        )
        self._last_resort: Search | None = None
        # A child process carries on from wherever the work would hold up the clock.
        self._offers, self._is_apart = self._follow(), sum(game.shape) > _MOST_IN_PROCESS
        self._last_point: list[float] | None = None  # if floats gave out before the end

    def _follow(self) -> Iterator[Candidate | None]:
        """One item for each step, and the answer last."""
        branch, before, offered, tried = Branch(self._game), None, 0.0, 0.0
        with contextlib.suppress(np.linalg.LinAlgError):
            for point in branch.points():
                if point.precision > _FARTHEST * 2:
                    break
                if self._wanted is not None and point.precision >= self._wanted:
                    found = branch.at_precision(before, point, self._wanted) if before else point
                    yield self._candidate(found)
                    return
                before = point
                if self._wanted is not None or point.precision <= 1.5 * offered:
                    yield None
                    continue
                offered, limit = point.precision, regular_limit(self._game, point.mixes)
                if not limit and point.precision > max(_DEGENERATE_FROM, 10 * tried):
                    tried, self._is_apart = point.precision, True
                    yield None
                    limit = any_limit(self._game, point.mixes, branch.shortfalls(point))
                yield Candidate(*limit, "logit") if limit else self._candidate(point)
        assert before
        self._last_point = before.mixes.tolist()
        self._is_apart = True
        yield self._candidate(before)
        if self._wanted is None and (
            limit := any_limit(self._game, before.mixes, branch.shortfalls(before))
        ):
            yield Candidate(*limit, "logit")

    def explore(self, channel: Channel) -> list[float] | None:
        with np.errstate(all="ignore"):
            for step, offer in enumerate(islice(self._offers, channel.most_steps), 1):
                if offer and isinstance(offer.x, list):
                    channel.offer_exact(offer.x, list(offer.y), "logit")
                elif offer:
                    channel.offer(offer)
                channel.count(step)
        return self._last_point

    def _candidate(self, point: Point) -> Candidate:
        return Candidate(
            point.mixes[: self._game.shape[0]], point.mixes[self._game.shape[0] :], "logit"
        )

    def conclude(self, result: list[float] | None) -> None:
        self._arrived, rows = result is None, self._game.shape[0]
        self.exhausted = self._arrived or self._wanted is not None
        if result and not self.exhausted:
            path = partial(lemke_from, self._game, result[:rows], result[rows:])
            rungs: Rungs = {
                "floats": partial(path, Precision.FLOAT),
                "exact": partial(path, Precision.EXACT),
            }
            if lemke_cells(self._game.shape) in FINE_CELLS:
                rungs["fine"] = partial(path, Precision.FINE)
            self._last_resort = Ladder(self._game, rungs)

    def work(self) -> list[Candidate]:
        if self._last_resort:
            self._last_resort.floats_failed |= self.floats_failed
            return self.delegate(self._last_resort)
        if self._is_apart:
            return super().work()
        with np.errstate(all="ignore"):
            for offer in self._offers:
                charge_step(self.meter, 200_000 + min(self._game.shape) * self._game.A.size)
                if offer or self._is_apart or not may_step(self.meter):
                    return [offer] if offer else []
        self.conclude(self._last_point)
        return []

    def remark(self) -> str | None:
        if self._last_resort is None:
            return None
        return (
            "The logit branch's limit turns on the last digits of the payoffs, which floats cannot "
            "follow. This answer is from Lemke's path, started where they gave out, and may not be "
            "the limit. Give exact payoffs, or set options.lambda."
        )

    def ending(self, has_equilibrium: bool) -> Literal["target", "exhausted"]:
        return "target" if self._arrived else "exhausted"
