"""Simulated annealing for any demand, on a tree whose edges have places in time. See docs/construction.md."""
