"""Benchmarks. Each module that can be run compares one thing with a peer."""
