"""The result store: the truth about every batch, in Redis. Each change of state is one Lua script."""
