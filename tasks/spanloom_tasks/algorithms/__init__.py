"""Data structures and algorithms that several problems share."""
