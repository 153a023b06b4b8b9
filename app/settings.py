"""Every setting of the service. Each is also the environment variable ANYNASH_<NAME>."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.errors import StartupError
from app.machine import usable_cores, usable_memory
from app.request_limits import MEBIBYTE, RequestLimits
from tasks.connection.address import RedisAddress


class Settings(BaseSettings, RequestLimits):
    model_config = SettingsConfigDict(
        env_prefix="ANYNASH_", env_ignore_empty=True, enable_decoding=False, allow_inf_nan=False
    )

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: int = Field(default_factory=usable_cores, ge=1)
    data_dir: Path = Path(".anynash")
    store_memory_bytes: int = Field(default_factory=lambda: usable_memory() // 4, ge=2**22)
    redis_url: str | None = Field(None, repr=False)
    heartbeat_file: Path | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    job_ttl_s: float = Field(86_400, gt=0, le=10**9)
    max_crashes: int = Field(5, ge=1)
    max_queued_jobs: int = Field(10_000, ge=1)
    max_output_bytes: int = Field(256 * MEBIBYTE, ge=1, le=2**50)
    replica_wait_s: float = Field(2, ge=0, le=60)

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

    @field_validator("port", mode="before")
    @classmethod
    def _not_a_service_link(cls, port: Any) -> Any:
        """Kubernetes sets ANYNASH_PORT=tcp://… in every pod beside a Service named anynash."""
        return cls.model_fields["port"].default if str(port).startswith("tcp://") else port

    @field_validator("redis_url")
    @classmethod
    def _usable(cls, url: str | None) -> str | None:
        if url:
            RedisAddress.parse(url)
        return url

    def redis_address(self) -> RedisAddress:
        if not self.redis_url:
            raise StartupError("this command needs --redis-url or ANYNASH_REDIS_URL")
        return RedisAddress.parse(self.redis_url)


def load_settings(**flags: Any) -> Settings:
    """The environment, overridden by the flags that were given."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        raise StartupError(f"{name} (ANYNASH_{name.upper()}): {problem['msg']}") from None
