"""Assembling the application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from importlib.resources import files

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware

from app.api import batches, health, jobs, tools
from app.api.openapi import complete_document
from app.api.pages import add_pages
from app.api.parsing import Envelope, parse_job
from app.api.problems import install_problem_handlers
from app.api.service import Service
from app.settings import Settings


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        parse_job(b"0,1\n2,7", Envelope(), settings)  # loads what the API reads and measures with
        service = app.state.service = Service(settings)
        sweeper = asyncio.create_task(service.run_housekeeping())
        yield
        sweeper.cancel()
        await service.close()

    app = FastAPI(
        title="anynash",
        summary="Nash equilibria of matrix games, game trees and games of many players, with "
        "proofs.",
        description=files(__package__).joinpath("introduction.md").read_text("utf-8"),
        version=version("anynash"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    for routes in (jobs, batches, tools, health):
        app.include_router(routes.router)
    add_pages(app)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "Content-Type", "Idempotency-Key", "Last-Event-ID"],
            expose_headers=["Location", "Retry-After"],
        )
    install_problem_handlers(app)
    complete_document(app)
    return app
