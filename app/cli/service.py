"""The commands that run the service."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

Host = Annotated[str | None, Option(help="Address to listen on.  [default: 127.0.0.1]")]
Port = Annotated[int | None, Option(help="Port; 0 picks a free one.  [default: 8000]")]
Workers = Annotated[int | None, Option(help="Solver processes.  [default: one for each core]")]
RedisUrl = Annotated[str | None, Option(help="A Redis or Valkey server, version 7 or later.")]
DataDir = Annotated[Path | None, Option(help="For the embedded server.  [default: .anynash]")]


def serve(
    host: Host = None,
    port: Port = None,
    workers: Workers = None,
    data_dir: DataDir = None,
    redis_url: RedisUrl = None,
) -> None:
    """Run the API, the workers and, with no --redis-url, an embedded Valkey server."""
    from app.launcher.serve import serve
    from app.settings import load_settings

    serve(
        load_settings(host=host, port=port, workers=workers, data_dir=data_dir, redis_url=redis_url)
    )


def api(
    host: Host = None,
    port: Port = None,
    redis_url: RedisUrl = None,
    inherited_socket: Annotated[int | None, Option(hidden=True)] = None,
) -> None:
    """Run the API alone."""
    from app.launcher.roles import run_api
    from app.settings import load_settings

    run_api(load_settings(host=host, port=port, redis_url=redis_url), inherited_socket)


def worker(workers: Workers = None, redis_url: RedisUrl = None) -> None:
    """Run a Celery worker alone."""
    from app.launcher.roles import run_worker
    from app.settings import load_settings

    raise Exit(run_worker(load_settings(workers=workers, redis_url=redis_url)))
