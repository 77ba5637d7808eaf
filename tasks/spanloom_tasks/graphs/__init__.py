"""The structure and resilience of graphs."""
