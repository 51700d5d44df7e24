"""Serving and exporting the built page, and the rules that browsers enforce on it."""
