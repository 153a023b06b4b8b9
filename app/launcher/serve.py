"""`anynash serve`: the store, a worker and the API, kept running until a signal comes."""

import contextlib
import http.client
import signal
import time
from collections.abc import Callable, Iterator
from urllib.parse import urlsplit

from app.errors import StartupError
from app.launcher.embedded import EmbeddedStore, embedded_store
from app.launcher.network import listen, local_url
from app.launcher.part import Part
from app.launcher.roles import raise_open_file_limit
from app.launcher.store_check import refuse_store, store_problem
from app.logs import configure_logging
from app.own_command import ANYNASH
from app.settings import Settings
from tasks.connection.address import RedisAddress

_POLL_S = 0.05
_BANNER = """anynash is ready at {url}
Try: curl '{url}/v1/jobs?wait=5' -d '{{"game": {{"A": [[4,0],[1,2]], "B": [[1,3],[2,0]]}}}}'"""


class _Launcher:
    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.stopping = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, self._stop)

    def _stop(self, *_: object) -> None:
        self.stopping = True

    @contextlib.contextmanager
    def running(self, *parts: Part) -> Iterator[None]:
        self.parts += parts
        try:
            yield
        finally:
            for part in parts:
                part.ask_to_stop()
            for part in parts:
                part.wait_or_kill()

    def wait_until(self, ready: Callable[[], bool], hint: str = "") -> None:
        while not self.stopping and not ready():
            for part in self.parts:
                if part.exit_code is not None:
                    raise StartupError(f"the {part.name} exited with code {part.exit_code}{hint}")
            time.sleep(_POLL_S)

    def supervise(self, store: EmbeddedStore | None) -> None:
        synced_at = time.monotonic()
        while not self.stopping:
            for part in self.parts:
                part.restart_if_dead()
            if store and time.monotonic() - synced_at >= 1:
                synced_at = time.monotonic()
                store.sync_to_disk()
            time.sleep(_POLL_S)


def serve(settings: Settings) -> None:
    configure_logging(settings.log_level)
    raise_open_file_limit()
    launcher = _Launcher()
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(listen(settings))
        store = (
            None if settings.redis_url else stack.enter_context(embedded_store(settings.data_dir))
        )
        redis_url = store.url if store else settings.redis_url or ""
        address = RedisAddress.parse(redis_url)
        if store:
            command = store.command(settings.store_memory_bytes)
            stack.enter_context(launcher.running(Part("store", command, {}, is_private=True)))
            hint = f"; see {store.directory / 'valkey.log'}"
            launcher.wait_until(lambda: not store_problem(address, include_transient=True), hint)
        else:
            refuse_store(store_problem(address, include_transient=True))

        # The URL may hold a password, so it stays out of the command line.
        env = {"ANYNASH_REDIS_URL": redis_url, "ANYNASH_WORKERS": str(settings.workers)}
        fd = listener.fileno()
        worker = Part("worker", [*ANYNASH, "worker"], env)
        api = Part("api", [*ANYNASH, "api", "--inherited-socket", str(fd)], env, [fd])
        stack.enter_context(launcher.running(worker, api))
        url = local_url(listener)
        launcher.wait_until(lambda: _is_ready(url))
        if not launcher.stopping:
            print(_BANNER.format(url=url), flush=True)
        launcher.supervise(store)


def _is_ready(url: str) -> bool:
    """A service whose store is full can still be read from, and be given room by deleting."""
    with contextlib.closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=0.5)) as link:
        try:
            link.request("GET", "/readyz")
            reply = link.getresponse()
            return reply.status == http.HTTPStatus.OK or b'"store_full"' in reply.read()
        except (OSError, http.client.HTTPException):
            return False
