"""Who is calling, and whether they may."""

import math
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.origins import is_from_another_site
from app.api.problems import Refusal
from app.api.service import TheService, owner_of

_bearer = HTTPBearer(auto_error=False, description="Needed only if the service has API keys.")


async def _owner(
    request: Request,
    service: TheService,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> str:
    """The owner of the caller's jobs. Without keys, every caller is the same one."""
    if not service.owners:
        origins = service.settings.cors_origins
        if request.method != "GET" and is_from_another_site(request.headers, origins):
            detail = "this page's origin may not use the service; list it in ANYNASH_CORS_ORIGINS"
            raise Refusal("origin_not_allowed", detail)
        return ""
    owner = credentials and owner_of(credentials.credentials)
    if not owner or owner not in service.owners:
        reason = "the API key is not valid" if owner else "send an API key as a Bearer token"
        raise Refusal("bad_key", reason, {"WWW-Authenticate": "Bearer"})
    limit = service.settings.rate_limit_per_minute
    if limit and (wait_s := await service.store.throttle(owner, limit)):
        detail = f"this key has made {limit} requests in a minute, the limit"
        raise Refusal("rate_limit", detail, {"Retry-After": str(math.ceil(wait_s))})
    return owner


identify = Depends(_owner)
Owner = Annotated[str, identify]
