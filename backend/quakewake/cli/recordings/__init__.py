"""The commands that read recordings: `detect`, `analyze` and `compare`."""
