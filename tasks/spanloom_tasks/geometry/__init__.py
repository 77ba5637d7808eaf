"""Packing, covering and drawing in the plane."""
