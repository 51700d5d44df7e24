"""Benchmarks of the detector and its kernels."""
