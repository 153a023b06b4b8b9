"""The page and the API's documentation. Nothing on either comes from another host."""

from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

_PAGE = Path(__file__).parents[1] / "page"
_POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"


def add_pages(app: FastAPI) -> None:
    @app.get("/", include_in_schema=False)
    async def page() -> Response:
        return FileResponse(_PAGE / "index.html", headers={"Content-Security-Policy": _POLICY})

    @app.get("/docs", include_in_schema=False)
    async def docs() -> Response:
        policy = f"{_POLICY}; style-src 'self' 'unsafe-inline'"  # Swagger UI styles its elements
        return FileResponse(_PAGE / "docs.html", headers={"Content-Security-Policy": policy})

    app.mount("/page", StaticFiles(directory=_PAGE))
    app.mount("/swagger", StaticFiles(directory=str(files("fastapi_offline") / "static")))
