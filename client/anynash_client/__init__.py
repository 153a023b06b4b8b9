"""A client for the anynash service."""

from anynash_client._async import AsyncClient
from anynash_client._errors import AnynashError, JobFailed, RequestRefused, ServiceUnavailable
from anynash_client._models import (
    Batch,
    Component,
    Correlated,
    Entry,
    ExactProfile,
    Job,
    Measures,
    Profile,
    Progress,
    Ratings,
    Stackelberg,
)
from anynash_client._sync import Client
from anynash_client._version import __version__ as __version__

__all__ = [
    "AnynashError",
    "AsyncClient",
    "Batch",
    "Client",
    "Component",
    "Correlated",
    "Entry",
    "ExactProfile",
    "Job",
    "JobFailed",
    "Measures",
    "Profile",
    "Progress",
    "Ratings",
    "RequestRefused",
    "ServiceUnavailable",
    "Stackelberg",
]
