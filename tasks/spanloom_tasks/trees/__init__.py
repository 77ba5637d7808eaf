"""Partitions, matchings, colourings and counts on trees."""
