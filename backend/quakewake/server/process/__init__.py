"""A server process's life: its launch, logs and garbage collection."""
