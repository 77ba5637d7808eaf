"""What can go wrong with the service, as against a run."""

from spanloom_tasks.core.errors import SpanloomError


class ServiceError(SpanloomError):
    """The server cannot be reached or used, or does not hold what was asked for."""


class ServerFull(ServiceError):
    """The server has reached its memory limit and takes no more."""
