"""Network formats, told apart by content. Each parser gives a `Network`, and `fitting` makes an instance of it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spanloom.formats.networks import node_link, tntp
from spanloom.formats.networks.network import Network
from spanloom.formats.reading import Reading


def from_text(text: str, path: Path, reading: Reading) -> Network | None:
    """The network in a text file, or None if it is in no network format."""
    if re.search(r"(?im)^\s*<(NUMBER OF \w+|END OF METADATA)>", text[:10000]):
        return tntp.parse(text, path, reading)
    return None


def from_json(data: Mapping[str, Any], name: str, reading: Reading) -> Network | None:
    """The network in a JSON object, or None if it is an instance."""
    return node_link.parse(data, name) if node_link.is_node_link(data) else None
