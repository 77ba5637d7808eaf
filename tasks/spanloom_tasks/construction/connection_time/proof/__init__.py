"""Exact methods and lower bounds that hold for every form of demand. docs/construction-bounds.md explains them."""
