"""The commands that run the service."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

Host = Annotated[str | None, Option(help="Address to listen on.  [default: 127.0.0.1]")]
Port = Annotated[int | None, Option(help="Port; 0 picks a free one.  [default: 8000]")]
Workers = Annotated[int | None, Option(help="Solver processes.  [default: one for each core]")]
RedisUrl = Annotated[str | None, Option(help="A Redis or Valkey server, version 7 or later.")]
Unauthenticated = Annotated[
    bool | None, Option("--allow-unauthenticated", help="Listen beyond loopback without API keys.")
]
DataDir = Annotated[Path | None, Option(help="For the embedded server.  [default: .anynash]")]


def serve(
    host: Host = None,
    port: Port = None,
    workers: Workers = None,
    data_dir: DataDir = None,
    redis_url: RedisUrl = None,
    allow_unauthenticated: Unauthenticated = None,
) -> None:
    """Run the API, the workers and, with no --redis-url, an embedded Valkey server."""
    from app.launcher.serve import serve
    from app.settings import load_settings

    address = {"host": host, "port": port, "allow_unauthenticated": allow_unauthenticated}
    serve(load_settings(**address, workers=workers, data_dir=data_dir, redis_url=redis_url))


def api(
    host: Host = None,
    port: Port = None,
    redis_url: RedisUrl = None,
    allow_unauthenticated: Unauthenticated = None,
    inherited_socket: Annotated[int | None, Option(hidden=True)] = None,
) -> None:
    """Run the API alone."""
    from app.launcher.roles import run_api
    from app.settings import load_settings

    address = {"host": host, "port": port, "allow_unauthenticated": allow_unauthenticated}
    run_api(load_settings(**address, redis_url=redis_url), inherited_socket)


def worker(workers: Workers = None, redis_url: RedisUrl = None) -> None:
    """Run a Celery worker alone."""
    from app.launcher.roles import run_worker
    from app.settings import load_settings

    raise Exit(run_worker(load_settings(workers=workers, redis_url=redis_url)))


def read_body() -> None:
    """Read one large body for the API."""
    from app.api import reader_process

    raise Exit(reader_process.main())
