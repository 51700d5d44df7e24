"""Fonts for a file's name in a plot, which may be in any script."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_USUAL = "DejaVu Sans"


def lettered(text: str) -> tuple[str, dict[str, Any]]:
    """The text, with escapes for what no font here can draw, and Matplotlib's options for it."""
    families, lacking = [_USUAL], _lacking(font_manager.findfont(_USUAL), set(text))
    # Matplotlib's own list is made once, and misses the fonts that were installed since.
    paths = font_manager.findSystemFonts() if lacking else []
    for path in sorted(paths, key=lambda path: ("Sans" not in path, "Regular" not in path, path)):
        with suppress(OSError, RuntimeError):  # a font that FreeType cannot scale
            if lacking and (rest := _lacking(path, lacking)) != lacking:
                font_manager.fontManager.addfont(path)
                families.append(FT2Font(path).family_name)
                lacking = rest
    shown = "".join(ascii(letter)[1:-1] if letter in lacking else letter for letter in text)
    return shown, {"family": families, "parse_math": False}


def _lacking(path: str, letters: set[str]) -> set[str]:
    font = FT2Font(path)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
