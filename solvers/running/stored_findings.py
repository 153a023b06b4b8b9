"""Findings as the bytes that a store keeps, and from those to the fields of a job."""

from collections.abc import Sequence
from dataclasses import fields

import msgspec
from msgspec import Raw

from solvers.core.as_json import fraction_text
from solvers.core.profile import Profile
from solvers.engine.findings import Findings
from solvers.running.findings import AnyFindings

_STORED_AS_POSITIONS = {
    declared.name: stored_name
    for declared in fields(AnyFindings)
    if (stored_name := declared.metadata["stored_as_positions"])
}
_decode_fields = msgspec.json.Decoder(dict[str, Raw]).decode


def pack_findings(findings: Findings, streamed: Sequence[Profile] = ()) -> bytes:
    present = {name: value for name, value in vars(findings).items() if value is not None}
    for name in present.keys() & _STORED_AS_POSITIONS.keys():
        positions = {id(profile): position for position, profile in enumerate(streamed)}
        present[_STORED_AS_POSITIONS[name]] = [positions[id(p)] for p in present.pop(name)]
    return msgspec.json.encode(present, enc_hook=fraction_text)


def job_fields(packed: bytes, streamed: Sequence[bytes]) -> dict[str, Raw]:
    """`streamed` is the JSON of each equilibrium, in the order found."""
    present = _decode_fields(packed)
    for name, stored_name in _STORED_AS_POSITIONS.items():
        if stored_name in present:
            positions = msgspec.json.decode(present.pop(stored_name))
            if max(positions, default=-1) >= len(streamed):
                # A failover under an earlier release lost some. Nothing is claimed of the rest.
                return {name: Raw(b"[%s]" % b",".join(streamed))}
            present[name] = Raw(b"[%s]" % b",".join(streamed[at] for at in positions))
    return present
