"""Benchmarks of the page, in real Chromium."""
