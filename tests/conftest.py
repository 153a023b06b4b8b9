import os
import sys

import pytest
from hypothesis import HealthCheck, settings

sys.dont_write_bytecode = False  # or each test process compiles all the source again
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test processes already fill the cores
pytest.register_assert_rewrite("tests.support")

from solvers.kernels.compiling.waiting import compile_all, load  # noqa: E402
from tests.support.browser import CHROMIUM  # noqa: E402
from tests.support.games import hard_game  # noqa: E402
from tests.support.processes import Server  # noqa: E402

sys.set_int_max_str_digits(0)  # the oracle reads certificates with Python's own integers
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Tests that wait on their own servers go first, so that none runs alone at the end. Files
    that use `service` go last, since it costs a little for as long as it is up."""
    served = {item.path for item in items if "service" in item.fixturenames}
    items.sort(key=lambda item: (item.path in served, not item.nodeid.startswith("tests/tasks")))


@pytest.fixture(scope="session", autouse=True)
def kernels():
    compile_all()
    load()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("service") / "log", workers=2) as server:
        yield server


@pytest.fixture(scope="session")
def hard():
    return hard_game()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
