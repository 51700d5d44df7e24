"""Benchmarks of the server, under load on loopback."""
