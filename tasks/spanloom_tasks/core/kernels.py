"""The decorator for compiled hot loops."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from spanloom_tasks.core import clock
from spanloom_tasks.core.sources import kernel_version

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function with Numba on its first call, and keep the result in the user's cache folder.

    A kernel releases the GIL, checks no index, and divides as NumPy does. Nothing can interrupt it, so long work is
    called in slices. It must not recurse or take a function as an argument: either defeats the cache.
    """
    return _compiled(function)


def vector_kernel(function: F) -> F:
    """A `kernel` whose sums may be reordered to run on vector units, and which takes all numbers to be finite.

    Its rounding differs by machine, so it is for work that is verified afterwards and never replayed. It must call no
    plain kernel, which would inherit these liberties.
    """
    return _compiled(function, fastmath=True)


def _compiled(function: F, **options: Any) -> F:
    numba = load_compiler()
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder() / kernel_version(Path(function.__code__.co_filename)))
    try:
        jit = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, error_model="numpy", **options)
        return cast(F, jit(function))
    finally:
        numba.config.CACHE_DIR = theirs


def inner(function: F) -> F:
    """Declare a helper that only kernels call, and that neither allocates nor returns an array.

    It compiles faster than a kernel, and once for all literal arguments. It counts no references, which in a short
    function with many arrays can take most of the time.
    """
    jitable = load_compiler().extending.register_jitable(_nrt=False, no_cfunc_wrapper=True, error_model="numpy")
    return cast(F, jitable(function))


@cache
def load_compiler() -> Any:
    """Import Numba, and have it stop the clock while it works."""
    import numba.extending
    from numba.core import event

    class Stopwatch(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            clock.pause()

        def on_end(self, _: object) -> None:
            clock.resume()

    class Herald(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            clock.announce(clock.Event.COMPILING)

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compiler_lock", Stopwatch())
    event.register("numba:compile", Herald())
    return numba


@cache
def _cache_folder() -> Path:
    import platformdirs

    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("spanloom") / "kernels")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except OSError:
        pass
    return Path(tempfile.mkdtemp(prefix="spanloom-kernels-"))
