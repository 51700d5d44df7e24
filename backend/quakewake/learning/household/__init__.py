"""Simulated homes: random forces on random structures. `motion` gives what a phone there feels.

Variety is the point. A model that has met few disturbances learns those few, and not bedrooms.
"""

from .mixing import FAMILIES, motion

__all__ = ["FAMILIES", "motion"]
