"""The routes that need no job: reading or analysing a game, verifying, listing algorithms."""

from fastapi import APIRouter, Request, Response

from app.api import schemas
from app.api.access import Owner, identify
from app.api.openapi import SUBMISSION, problems, reference
from app.api.parsing import analyse_game, show_game, verify_profile
from app.api.service import TheService
from app.api.stored import json_response
from solvers.running.forms import FORMS, NAMED

router = APIRouter(
    prefix="/v1", tags=["tools"], dependencies=[identify], responses=problems(401, 403, 429, 503)
)

_VERIFY_BODY = {
    "required": True,
    "content": {"application/json": {"schema": reference(schemas.VerifyRequest)}},
}


@router.post(
    "/games/read",
    response_model=schemas.GameAsRead | schemas.TreeAsRead | schemas.NPlayerAsRead,
    responses=problems(413, 422),
    openapi_extra=SUBMISSION,
)
async def read_game(request: Request, service: TheService, owner: Owner) -> Response:
    """Read a game as `POST /v1/jobs` would, and start no job."""
    return json_response(await service.intake.read_request(request, owner, show_game))


@router.post(
    "/games/analyse",
    response_model=schemas.Analysis,
    responses=problems(413, 422),
    openapi_extra=SUBMISSION,
)
async def analyse(request: Request, service: TheService, owner: Owner) -> Response:
    """Symmetry, constant sums, strict dominance and security levels, in 2 s or `deadline_s`."""
    return json_response(
        await service.intake.read_request(request, owner, analyse_game, solves=True)
    )


@router.post(
    "/verify",
    response_model=schemas.Verdict,
    responses=problems(413, 422),
    openapi_extra={"requestBody": _VERIFY_BODY},
)
async def verify(request: Request, service: TheService, owner: Owner) -> Response:
    """Measure any profile exactly. `certified` says whether it is exactly an equilibrium."""
    return json_response(await service.intake.read_request(request, owner, verify_profile))


@router.get("/algorithms")
async def list_algorithms() -> schemas.Algorithms:
    """Each algorithm's options, the arithmetic it offers, and whether it is complete."""
    return schemas.Algorithms(
        algorithms=[
            schemas.Algorithm(
                name=name,
                summary=algorithm.summary,
                forms=[kind for kind, form in FORMS.items() if name in form.algorithms],
                complete=algorithm.complete,
                arithmetic=algorithm.arithmetic,
                options=algorithm.options.model_json_schema(),
            )
            for name, algorithm in NAMED.items()
        ]
    )
