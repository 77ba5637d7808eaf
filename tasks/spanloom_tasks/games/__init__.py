"""Cost sharing and card protocols."""
