"""Spanloom: in what order should a network be built or restored?

The names below are the whole public interface. They load on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from spanloom_worker import VERSION

if TYPE_CHECKING:
    from spanloom.batches import Batch
    from spanloom.client import Client
    from spanloom.errors import SpanloomWarning
    from spanloom.jobs import Job
    from spanloom.local import check, read, solve
    from spanloom.progress import Progress
    from spanloom.results import Result
    from spanloom.summaries import Summary
    from spanloom_tasks.core.errors import SpanloomError

__version__ = VERSION
__all__ = [
    "Batch", "Client", "Job", "Progress", "Result", "SpanloomError", "SpanloomWarning", "Summary", "check", "read",
    "solve",
]  # fmt: skip

_HOMES = {
    "Batch": "spanloom.batches",
    "Client": "spanloom.client",
    "Job": "spanloom.jobs",
    "Progress": "spanloom.progress",
    "Result": "spanloom.results",
    "SpanloomError": "spanloom_tasks.core.errors",
    "SpanloomWarning": "spanloom.errors",
    "Summary": "spanloom.summaries",
    "check": "spanloom.local",
    "read": "spanloom.local",
    "solve": "spanloom.local",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'spanloom' has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)
