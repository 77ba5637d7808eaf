"""Test designs, gene clusters and expression patterns."""
