"""Which links a network should have."""
