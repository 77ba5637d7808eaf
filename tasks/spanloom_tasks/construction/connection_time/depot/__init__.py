"""The depot form: every pair has one end at the depot, so the network grows from there as one tree."""

from spanloom_tasks.construction.connection_time.depot.methods import auto, comes_first, exact, search

__all__ = ["auto", "comes_first", "exact", "search"]
