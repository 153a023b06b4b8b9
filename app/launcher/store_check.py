"""Refusing at the start a Redis server that the service could never use."""

import redis

from app.errors import StartupError
from tasks.connection.address import RedisAddress, WrongSentinel
from tasks.connection.clients import blocking_client
from tasks.connection.suitability import unsuitability


def store_problem(address: RedisAddress, include_transient: bool) -> str | None:
    """A server that cannot be reached is a transient problem, since it may not have started yet."""
    try:
        with blocking_client(address, retry=None) as client:
            problem = unsuitability(client, include_transient)
            if include_transient and not problem:
                client.ping()  # it fails while the server loads its data
            return problem
    except WrongSentinel as error:
        return str(error)
    except redis.AuthenticationError:
        return "it wants a password, or another one; write redis://user:password@host"
    except (redis.RedisError, ValueError) as error:
        return str(error) if include_transient else None


def refuse_store(problem: str | None) -> None:
    if problem:
        raise StartupError(f"cannot use the Redis server: {problem}")
