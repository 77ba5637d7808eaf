"""The solvers: a library that knows nothing of queues, files or terminals."""
