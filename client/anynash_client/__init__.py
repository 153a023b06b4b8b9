"""A client for the anynash service."""

from anynash_client._async import AsyncClient
from anynash_client._errors import AnynashError, JobFailed, RequestRefused, ServiceUnavailable
from anynash_client._models import (
    Batch,
    Component,
    Entry,
    ExactProfile,
    Job,
    Measures,
    Profile,
    Progress,
)
from anynash_client._sync import Client

__all__ = [
    "AnynashError",
    "AsyncClient",
    "Batch",
    "Client",
    "Component",
    "Entry",
    "ExactProfile",
    "Job",
    "JobFailed",
    "Measures",
    "Profile",
    "Progress",
    "RequestRefused",
    "ServiceUnavailable",
]
