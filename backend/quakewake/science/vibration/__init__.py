"""Blasts and other vibration: one recording, two compared, or several locating a source."""
