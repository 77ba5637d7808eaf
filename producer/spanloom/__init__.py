"""Spanloom."""
