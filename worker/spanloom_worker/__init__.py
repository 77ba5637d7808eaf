"""The Celery app, the msgpack codec, the result store, limits and recovery."""

import os

VERSION = "0.1.0"


def use_one_core() -> None:
    """Keep NumPy's libraries to one thread, so that one run uses one core. Call it before NumPy is imported."""
    for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
        os.environ.setdefault(name, "1")
