"""Hashes of the solvers' own source, which name their version and their compiled kernels."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^\s*from spanloom_tasks\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def solver_version() -> str:
    """A hash of all the solvers' source. Results of different versions are never mixed."""
    return _digest(PACKAGE.rglob("*.py"))


@cache
def kernel_version(source: Path) -> str:
    """A hash of a file and of all that it imports outside `core`, which holds no kernels.

    Numba's cache watches a kernel's own file alone, and would run stale code after a callee changes elsewhere.
    """
    found, pending = {source, Path(__file__).with_name("kernels.py")}, [source]
    while pending:
        for module, names in _IMPORT.findall(pending.pop().read_text("utf-8")):
            base = PACKAGE.joinpath(*module.split("."))
            candidates = [base.with_suffix(".py"), base / "__init__.py"]
            candidates += [base / f"{name}.py" for name in re.findall(r"\w+", names)]
            fresh = {path for path in candidates if not module.startswith("core") and path.is_file()} - found
            found |= fresh
            pending += fresh
    return _digest(found)


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.blake2b(digest_size=6)
    for path in sorted(paths):
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
