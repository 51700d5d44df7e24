"""A server process's life: its launch, logs, request bodies and garbage collection."""
