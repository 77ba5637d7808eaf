"""The exceptions that end a run, and the wording that they share."""

import difflib
from collections.abc import Iterable


class SpanloomError(Exception):
    """The root of every error that Spanloom raises on purpose. Its text is one sentence for the user."""


class Invalid(SpanloomError):
    """The input is bad, or lies outside the method's scope."""


class Infeasible(SpanloomError):
    """The instance is proven to have no solution."""


class Refused(SpanloomError):
    """A checker found the solution wrong."""


class NotFound(SpanloomError):
    """A heuristic ended without a solution, which proves nothing."""


class OutOfTime(SpanloomError):
    """The time ran out before there was any solution."""


def require(condition: object, fault: str) -> None:
    """Refuse the solution, with `fault` as the reason, unless `condition` holds."""
    if not condition:
        raise Refused(fault)


def unknown(what: str, name: object, known: Iterable[str]) -> Invalid:
    """The error for a name that is not among `known`, suggesting the nearest one."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1)
    if nearest:
        return Invalid(f"unknown {what} {shown(name)}; did you mean {nearest[0]!r}?")
    if not names:
        return Invalid(f"unknown {what} {shown(name)}; there are none")
    listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return Invalid(f"unknown {what} {shown(name)}; choose from {listed}")


def shown(value: object) -> str:
    """A user's value as it appears in a message: quoted if text, and never long."""
    if getattr(value, "shape", None) == ():
        value = value.item()  # type: ignore[attr-defined]
    if value is None:
        return "null"
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    text = repr(value).removesuffix(".0") if isinstance(value, float) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
