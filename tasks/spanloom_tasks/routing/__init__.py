"""Paths and streams through a given network."""
