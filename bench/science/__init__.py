"""Benchmarks of picking and tomography."""
