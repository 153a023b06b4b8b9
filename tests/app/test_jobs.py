import gzip
import itertools
import json

import pytest

from solvers import solve
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from tests.support import oracle
from tests.support.games import ROOT, SMALL, build, corpus_files, low_rank, suited, true_matrices


def test_a_job_is_accepted_and_found_at_its_location(service):
    labels = {"row_labels": ["<b>", "é\n"], "column_labels": ["=1", ""]}
    response = service.http.post("/v1/jobs", json={"game": SMALL | labels})
    assert response.status_code == 202
    job = service.http.get(response.headers["location"], params={"wait": 30}).json()
    oracle.check_certified(SMALL, job)
    assert job["best"]["exact"] == {
        "x": ["1/2", "1/2"],
        "y": ["2/5", "3/5"],
        "payoffs": ["8/5", "3/2"],
    }
    assert labels.items() <= job.items()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", ["inspection.json", "penalty_kick.json", "price_war.nfg"])
def test_a_file_is_posted_with_its_fields_in_the_query(service, name, pack):
    response = service.http.post(
        "/v1/jobs?wait=30&algorithm=lh&options.label=1&deadline_s=20",
        content=pack((ROOT / "examples" / name).read_bytes()),
        headers={"content-type": "application/x-www-form-urlencoded"},
    )
    assert response.status_code == 200
    best = response.json()["best"]
    assert (best["certified"], best["found_by"]) == (True, "lh")


def test_payoffs_beyond_floats_stay_exact(service):
    game = {"A": [[10**400 + 1, 0], [0, 10**400]], "B": [[0, 2**64 + 1], ["1e-30", 0]]}
    oracle.check_certified(game, service.solve(game))


def test_polling_stream_and_trace_show_epsilon_falling(service, hard):
    job = service.submit_endless()
    polled, events = [service.with_best(job)], []
    for event in service.events(job):
        events.append(event)
        polled.append(service.cancel(job) if len(events) == 3 else service.job(job))
    *progress, (_, kind, final) = events
    points = [data for _, _, data in progress]
    assert (kind, final["status"], final["stop_reason"]) == ("done", "cancelled", "cancelled")
    assert len(points) >= 3
    assert all(a["epsilon"] > b["epsilon"] for a, b in itertools.pairwise(points))
    assert all(a["best"]["epsilon"] >= b["best"]["epsilon"] for a, b in itertools.pairwise(polled))
    assert points == service.trace(job)
    assert points[-1]["epsilon"] == final["best"]["epsilon"]
    oracle.check_profile(hard, final["best"])

    assert list(service.events(job, **{"Last-Event-ID": "1"})) == events[1:]
    assert list(service.events(job, **{"Last-Event-ID": str(events[-1][0])})) == []


def test_a_job_ends_at_its_deadline_by_the_stores_clock(service):
    job = service.submit_endless(wait=100, deadline_s=0.3)
    assert (job["status"], job["stop_reason"]) == ("done", "deadline")
    assert 0.299 <= job["elapsed_s"] <= 0.361


def test_the_last_improvement_is_never_dropped(service, hard):
    fields = {"algorithm": "lh", "max_steps": 3000}
    job = service.solve(hard, **fields)
    assert (job["stop_reason"], job["steps"]) == ("budget", 3000)
    assert job["best"]["epsilon"] == pytest.approx(solve(build(hard), **fields).best.epsilon)


def test_a_job_too_short_to_start_still_has_a_profile(service):
    job = service.solve(SMALL, deadline_s=1e-6)
    assert (job["status"], job["stop_reason"]) == ("done", "deadline")
    oracle.check_profile(SMALL, job["best"])


def test_cancelling_keeps_the_best_profile(service):
    running = service.with_best(service.submit_endless())
    job = service.cancel(running)
    assert (job["status"], job["stop_reason"]) == ("cancelled", "cancelled")
    assert job["best"]["epsilon"] <= running["best"]["epsilon"]
    assert service.cancel(job) == job


def test_deleting_ends_the_stream_and_forgets_the_job(service):
    job = service.submit_endless()
    events = service.events(job)
    next(events)
    assert service.http.delete(f"/v1/jobs/{job['id']}").status_code == 204
    list(events)
    for suffix in ("", "/trace", "/events"):
        assert service.status(f"/v1/jobs/{job['id']}{suffix}") == 404


def test_verify_tells_an_equilibrium_from_a_near_miss(service):
    def verdict(y):
        body = {"game": SMALL, "x": [0.5, "1/2"], "y": y}
        return service.http.post("/v1/verify", json=body).json()

    assert verdict([0.4, 0.6])["certified"]
    miss = verdict([0.5, 0.5])
    assert (miss["certified"], miss["gains"], miss["epsilon"]) == (False, [0.25, 0], 0.0625)


def test_algorithms_and_openapi_describe_the_service(service):
    algorithms = {a["name"]: a for a in service.http.get("/v1/algorithms").json()["algorithms"]}
    assert algorithms["lh"]["arithmetic"] == ["auto", "float", "exact", "interval"]
    assert "label" in algorithms["lh"]["options"]["properties"]
    schemas = service.http.get("/openapi.json").json()["components"]["schemas"]
    job = service.http.post("/v1/jobs?wait=30", json=schemas["JobRequest"]["examples"][0]).json()
    assert job.keys() == {"form", "minimize", "undominated", *schemas["Job"]["required"]}
    assert job["best"]["exact"] == schemas["Job"]["examples"][0]["best"]["exact"]


@pytest.mark.parametrize("path", corpus_files("gamut", "degenerate", "tricky", "gambit"))
def test_corpus_games_end_certified(service, path):
    response = service.http.post("/v1/jobs?wait=60", content=path.read_bytes())
    oracle.check_certified(true_matrices(path), json.loads(response.content))


@pytest.mark.parametrize(
    "algorithm", [k for k, v in ALGORITHMS.items() if v.finds_nash and k != "enumerate"]
)
def test_every_algorithm_runs_on_a_worker(service, algorithm):
    game = suited(algorithm, {"A": [[2, -1, 0], [-1, 1, 3]]})
    oracle.check_certified(game, service.solve(game, algorithm=algorithm))


def test_a_job_says_when_its_equilibrium_is_the_best(service):
    game = {"A": [[1, 0], [0, 2]], "B": [[1, 0], [0, 2]]}
    job = service.solve(game, algorithm="mip-nash", options={"objective": "welfare"})
    assert (job["best"]["payoffs"], job["optimal"]) == ([2, 2], True)


def test_parallel_searches_share_a_job(service, hard):
    job = service.solve(hard, parallel=3, max_steps=5000)
    assert (job["stop_reason"], job["steps"]) == ("budget", 15_000)
    epsilons = [point["epsilon"] for point in service.trace(job)]
    assert epsilons == sorted(set(epsilons), reverse=True)
    oracle.check_certified(SMALL, service.solve(SMALL, parallel=3))


def test_a_job_that_ends_at_rounding_level_without_a_proof_says_why(service):
    game = low_rank(70)
    steps = solve(build(game), "lh", arithmetic="float").steps + 1
    job = service.solve(game, algorithm="lh", max_steps=steps)
    assert job["notes"] == solve(build(game), "lh", max_steps=steps).notes != []
