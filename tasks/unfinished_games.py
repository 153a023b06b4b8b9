"""What the store keeps of a chunk's games that have not ended."""

import json
from typing import Any, NamedTuple

from msgspec import Raw
from msgspec.json import decode, encode

from solvers.core.as_json import plain
from solvers.core.profile import Profile
from solvers.running.batches.run import SoFar
from tasks.store.batches import Answers


class _Stored(NamedTuple):
    merit: str  # as JSON
    best: Raw | None
    findings: dict[str, Any]


class UnfinishedGames:
    """A worker that takes a chunk over starts its games again. Until one has caught up, what the
    earlier worker found of it stands."""

    def __init__(self, stored: bytes | None) -> None:
        self._earlier: dict[int, _Stored] = {}
        self._encoded: dict[int, tuple[Profile, Raw]] = {}  # each equilibrium is encoded once
        if stored:
            kept = decode(stored, type=Answers)
            games = map(_Stored, kept.merits, kept.results, kept.findings)
            self._earlier = dict(zip(kept.positions, games, strict=False))

    def final_fields(self, position: int, game: SoFar | None) -> dict[str, Any]:
        """Fields to put in the entry of a game that has ended. `game` is given if it was cut
        short."""
        earlier = self._earlier.pop(position, None)
        if not (earlier and game and json.loads(earlier.merit) > _merit(game)):
            return {}
        return {"best": earlier.best} | earlier.findings

    def packed(self, games: dict[int, SoFar]) -> bytes:
        known, self._encoded = self._encoded, {}

        def encoded(profile: Profile) -> Raw:
            pair = known.get(id(profile)) or (profile, Raw(encode(profile.to_dict())))
            return self._encoded.setdefault(id(profile), pair)[1]

        shown = dict(self._earlier)
        for position, game in games.items():
            if position not in shown or json.loads(shown[position].merit) <= _merit(game):
                found = vars(game.findings).items()
                findings = {name: plain(one, encoded) for name, one in found if one is not None}
                best = encoded(game.best) if game.best else None
                shown[position] = _Stored(json.dumps(_merit(game)), best, game.about | findings)
        merits, bests, all_findings = zip(*shown.values(), strict=True)
        return encode(
            {"positions": [*shown], "results": bests, "findings": all_findings, "merits": merits}
        )


def _merit(game: SoFar) -> list[list[float]]:
    return [[*game.merit], [game.best.certified, -game.best.epsilon] if game.best else []]
