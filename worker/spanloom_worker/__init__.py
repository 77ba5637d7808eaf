"""The Celery app, the msgpack codec, the result store, limits and recovery."""
