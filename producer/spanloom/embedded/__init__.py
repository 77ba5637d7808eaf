"""The server, workers and Flower that a command starts on this machine, and that end with it."""
