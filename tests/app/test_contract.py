"""What a caller with only the OpenAPI document relies on."""

import json
import shutil
import subprocess
from fractions import Fraction

import pytest

from tests.support.games import ROOT, SMALL

TYPESCRIPT = ROOT / "tests/typescript"


@pytest.mark.skipif(
    not (TYPESCRIPT / "node_modules").exists(), reason="run npm install in tests/typescript"
)
def test_a_generated_typescript_client_compiles_strictly_and_works(service, tmp_path):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    for name in ("caller.ts", "package.json"):
        shutil.copy(TYPESCRIPT / name, tmp_path)
    (tmp_path / "node_modules").symlink_to(TYPESCRIPT / "node_modules")
    (tmp_path / "openapi.json").write_bytes(service.http.get("/openapi.json").content)
    run("node_modules/.bin/openapi-typescript", "openapi.json", "--output", "api.ts")
    strictly = (
        "--strict",
        "--noUncheckedIndexedAccess",
        "--module",
        "nodenext",
        "--target",
        "es2022",
    )
    run("node_modules/.bin/tsc", *strictly, "caller.ts")
    seen = json.loads(run("node", "caller.js", service.url))
    assert (seen["streamed"], seen["best"]["payoffs"], seen["best"]["exact"]) == (3, [2, 1], None)
    assert seen["faults"] == ["a row at /game/A/1", "the algorithm"]


def test_every_schema_is_referred_to(service):
    document = service.http.get("/openapi.json")
    names = document.json()["components"]["schemas"]
    assert [name for name in names if f'/schemas/{name}"' not in document.text] == []


def nulled(value):
    if isinstance(value, dict):
        return {name: None if name == "exact" else nulled(item) for name, item in value.items()}
    return [*map(nulled, value)] if isinstance(value, list) else value


@pytest.mark.parametrize("route", ["jobs", "batches"])
def test_exact_false_changes_nothing_else(service, route):
    game = SMALL | {"row_labels": ['"exact":{}', '\\"exact']}
    body = {"algorithm": "enumerate"} | ({"game": game} if route == "jobs" else {"games": [game]})
    short = service.http.post(f"/v1/{route}?wait=100&exact=false", json=body)
    place = short.headers["location"]
    whole = service.http.get(place).json()
    assert short.json() == nulled(whole) != whole
    assert service.http.get(place + "?exact=false").json() == short.json()
    assert service.http.post(place + "/cancel?exact=false").json() == short.json()
    streams = [service.http.get(f"{place}/events?exact={flag}").text for flag in (True, False)]
    assert ["2/5" in stream for stream in streams] == [True, False]


def test_commitments_and_correlations_come_as_floats_too(service):
    led = service.solve(SMALL, algorithm="stackelberg")["stackelberg"]
    assert led["probabilities"] == [float(Fraction(share)) for share in led["commitment"]]
    joint = service.solve(SMALL, algorithm="correlated")["correlated"]
    assert joint["probabilities"] == [float(Fraction(cell[2])) for cell in joint["cells"]]


@pytest.mark.parametrize("third", [1 / 3, "1/3"])
def test_verify_says_why_rounded_thirds_are_not_certified(service, third):
    cycle = {"A": [[0, 1, -1], [-1, 0, 1], [1, -1, 0]]}
    body = {"game": cycle, "x": ["1/3"] * 3, "y": [third] * 3}
    verdict = service.http.post("/v1/verify", json=body).json()
    assert (verdict["epsilon"], verdict["certified"]) == (0, third == "1/3")
    assert ["of y do not add up" in note for note in verdict["notes"]] == [True] * (third != "1/3")
