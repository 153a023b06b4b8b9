"""A service whose kernels are not compiled yet."""

from solvers.kernels.compiling.units import UNITS
from tests.support import oracle
from tests.support.caches import Cache
from tests.support.games import SMALL, covariant
from tests.support.processes import Server, eventually

LARGE = covariant(70, seed=1, r=-0.2)


def test_small_jobs_are_solved_at_once_and_large_ones_say_why_they_wait(tmp_path, monkeypatch):
    with Cache(tmp_path) as cache:
        for name, value in cache.settings.items():
            monkeypatch.setenv(name, value)
        locks = [cache.lock(unit) for unit in UNITS]
        with Server(tmp_path / "log", workers=1, background_compile=0) as server:
            oracle.check_certified(SMALL, server.solve(SMALL))
            body = {"deadline_s": 600}
            job = server.http.post("/v1/jobs", json=body | {"game": LARGE}).headers["Location"]
            batch = server.http.post("/v1/batches", json=body | {"games": [SMALL] * 50})
            for path in (job, batch.headers["Location"]):
                assert "compile" in eventually(lambda p=path: server.http.get(p).json()["notes"])[0]
            oracle.check_certified(SMALL, server.solve(SMALL, algorithm="lemke"))
            late = server.solve(LARGE, deadline_s=1)
            assert (late["stop_reason"], len(late["notes"])) == ("deadline", 1)
            for unit, lock in zip(UNITS, locks, strict=True):
                cache.add(unit)
                lock.close()
            job, batch = (
                server.http.get(path, params={"wait": 60}).json()
                for path in (job, batch.headers["Location"])
            )
            oracle.check_certified(LARGE, job)
            assert (job["notes"], batch["notes"], batch["finished"]) == ([], [], 50)
