"""How the phones of one home check each other: `Housemate`, and the words that they exchange."""

from .housemate import Housemate
from .words import Rouse, Shaking, Still, Word

__all__ = ["Housemate", "Rouse", "Shaking", "Still", "Word"]
