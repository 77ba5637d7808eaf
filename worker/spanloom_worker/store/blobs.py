"""Reads instances and solutions a few megabytes at a time."""

from collections.abc import Iterator, Sequence

from spanloom_worker.store.connection import Store

PAGE_BYTES = 2 * 2**20


def read_blobs(store: Store, digests: Sequence[str]) -> Iterator[bytes | None]:
    """The data under each digest, in order, or None where it is gone."""
    at = 0
    while at < len(digests):
        page = store.script("blobs", PAGE_BYTES, *digests[at:])
        at += len(page)
        yield from page
