"""What the readers and writers raise and warn with."""

from spanloom_tasks.core.errors import SpanloomError


class Unreadable(SpanloomError):
    """An input cannot be read. The text names the file, the row, the cause and any flag that settles it."""


class Unwritable(SpanloomError):
    """An output cannot be written. No part of it is left behind."""


class SpanloomWarning(UserWarning):
    """Something in an input was left out, merged or estimated."""
