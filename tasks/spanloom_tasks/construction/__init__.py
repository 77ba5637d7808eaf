"""In what order to build or restore a network."""
