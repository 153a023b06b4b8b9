"""Every setting of the service. Each is also the environment variable ANYNASH_<NAME>."""

import os
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.errors import StartupError
from app.request_limits import RequestLimits


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings, RequestLimits):
    model_config = SettingsConfigDict(
        env_prefix="ANYNASH_", env_ignore_empty=True, enable_decoding=False, allow_inf_nan=False
    )

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: int = Field(default_factory=_usable_cores, ge=1)
    data_dir: Path = Path(".anynash")
    redis_url: str | None = None
    heartbeat_file: Path | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    job_ttl_s: float = Field(86_400, gt=0, le=10**9)
    max_crashes: int = Field(5, ge=1)
    max_queued_jobs: int = Field(10_000, ge=1)

    api_keys: list[str] = Field(default_factory=list, repr=False)
    allow_unauthenticated: bool = False
    rate_limit_per_minute: int = Field(30_000, ge=0)
    cors_origins: list[str] = Field(default_factory=list)

    @field_validator("api_keys", "cors_origins", mode="before")
    @classmethod
    def _split_at_commas(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if not (items := value.replace(",", " ").split()):
            raise ValueError("it is set, but lists nothing")
        return items

    @field_validator("redis_url")
    @classmethod
    def _known_scheme(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("it must start with redis://, rediss:// or unix://")
        return url

    def required_redis_url(self) -> str:
        if not self.redis_url:
            raise StartupError("this command needs --redis-url or ANYNASH_REDIS_URL")
        return self.redis_url


def load_settings(**flags: Any) -> Settings:
    """The environment, overridden by the flags that were given."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        raise StartupError(f"{name} (ANYNASH_{name.upper()}): {problem['msg']}") from None
