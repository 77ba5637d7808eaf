"""The settings that come from the environment, and amounts of memory."""

import os
import re
from pathlib import Path

from spanloom_tasks.core.errors import Invalid, shown

MOST_RUNS = "SPANLOOM_MAX_RUNS"
LARGEST_INSTANCE = "SPANLOOM_MAX_INSTANCE_SIZE"
_UNITS = {"b": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def home() -> Path:
    """Where the embedded server keeps its data."""
    import platformdirs

    return Path(os.environ.get("SPANLOOM_HOME") or platformdirs.user_state_path("spanloom")).expanduser().resolve()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def most_runs() -> int:
    text = os.environ.get(MOST_RUNS) or "1000000"
    if not (text.isascii() and text.isdigit()):
        raise Invalid(f"{MOST_RUNS} must be a whole number, not {shown(text)}")
    return int(text)


def largest_instance() -> int:
    return memory_size(os.environ.get(LARGEST_INSTANCE) or "256MB", LARGEST_INSTANCE)


def memory_size(amount: float | str, what: str = "the memory limit") -> int:
    """The bytes in an amount such as `500MB` or `2G`. A bare number means megabytes."""
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) *(?:([kmgt])i?b?|(b))?", str(amount).strip().lower())
    size = int(float(match[1]) * _UNITS[match[2] or match[3] or "m"]) if match else 0
    if not size:
        raise Invalid(f"{what} must be an amount such as 500MB or 2GB, not {shown(amount)}")
    return size
