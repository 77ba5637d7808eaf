"""Benchmarks of the construction schedulers."""
