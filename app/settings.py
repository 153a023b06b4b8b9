"""Every setting of the service. Each is also the environment variable ANYNASH_<NAME>."""

import os
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.errors import StartupError


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="ANYNASH_", env_ignore_empty=True, enable_decoding=False, allow_inf_nan=False
    )

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: int = Field(default_factory=_usable_cores, ge=1)
    data_dir: Path = Path(".anynash")
    redis_url: str | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    job_ttl_s: float = Field(86_400, gt=0, le=10**9)
    max_crashes: int = Field(5, ge=1)

    max_body_bytes: int = Field(256 * 2**20, ge=1)
    max_unpacked_bytes: int = Field(256 * 2**20, ge=1)
    max_cells: int = Field(2500**2, ge=1)
    max_actions: int = Field(100_000, ge=1)
    max_digits: int = Field(2000, ge=20, le=2000)
    max_exponent: int = Field(2000, ge=324, le=2000)
    max_nesting: int = Field(16, ge=5, le=100)
    max_deadline_s: float = Field(86_400, gt=0, le=10**9)
    max_wait_s: float = Field(600, ge=0)
    max_parallel: int = Field(64, ge=1, le=1024)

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
