"""The depot form: every pair has one end at the depot, so the network grows from there as one tree."""

from spanloom_tasks.construction.connection_time.depot.methods import Planned, auto, exact, search

__all__ = ["Planned", "auto", "exact", "search"]
