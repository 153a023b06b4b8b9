"""What one request may ask for."""

from pydantic import BaseModel, Field

MEBIBYTE = 2**20


class RequestLimits(BaseModel):
    max_body_bytes: int = Field(256 * MEBIBYTE, ge=1)
    max_unpacked_bytes: int = Field(256 * MEBIBYTE, ge=1)
    max_cells: int = Field(2500**2, ge=1)
    max_batch_games: int = Field(100_000, ge=1)
    max_batch_cells: int = Field(2**24, ge=1)
    max_actions: int = Field(100_000, ge=1)
    max_nodes: int = Field(4_000_000, ge=1)
    # Together these two keep a payoff within the 4,300 digits that Python's JSON readers take.
    max_digits: int = Field(2000, ge=20, le=2000)
    max_exponent: int = Field(2000, ge=324, le=2000)
    max_nesting: int = Field(16, ge=5, le=100)
    max_deadline_s: float = Field(86_400, gt=0, le=10**9)
    max_wait_s: float = Field(600, ge=0)
    max_parallel: int = Field(64, ge=1, le=1024)
    max_parse_s: float = Field(120, gt=0)
