"""Writes a file whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from spanloom.errors import Unwritable


def require_writable(path: Path) -> None:
    """Raise `Unwritable` unless `whole_file` could write here now. Leaves nothing behind."""
    with _draft(path):
        pass


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the file's place only if the block ends well."""
    with _draft(path) as draft:
        yield draft
        target = Path(os.path.realpath(path))
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


@contextlib.contextmanager
def _draft(path: Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".spanloom-{secrets.token_hex(6)}.part")
    try:
        if target.exists() and not target.is_file():
            raise Unwritable(f"cannot write {path}: it is {'a folder' if target.is_dir() else 'not a plain file'}")
        if target.exists() and not os.access(target, os.W_OK):
            raise Unwritable(f"cannot write {path}: it is read-only")
        if not target.parent.is_dir():
            raise Unwritable(f"cannot write {path}: there is no folder {path.parent}")
        draft.touch(exist_ok=False)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Unwritable(f"cannot write {path}: {error.strerror or error}") from None
