"""The sizes beyond which an input is refused before it can exhaust memory."""

from spanloom.errors import Unreadable

MAX_BYTES = 256 * 2**20
"""Of one file, once unpacked."""
MAX_NODES = 10_000_000
MAX_IMPLIED_ROWS = 5_000_000
"""Of a table that the input only implies, such as every pair of points."""
MAX_CELLS = 50_000_000
MAX_COLUMNS = 20_000
"""Of a table with a header. A matrix may be wider."""


def require_at_most(count: int, limit: int, what: str, name: str) -> None:
    if count > limit:
        size = f"{count:,}" if count < 10**18 else "over 10^18"
        raise Unreadable(f"{name} is too large: it has {size} {what}, and the limit is {limit:,}")
