"""Letters in single strokes, in the Hershey simplex font."""

from functools import cache

import numpy as np

from fabricate.arrays import Points, as_points

# In the font's own units, in which y points down.
_CAPITAL_HEIGHT = 21
_BASE_LINE = 9


@cache
def _glyph(letter: str) -> tuple[list[Points], float]:
    """Strokes with the base line at 0 and capitals 1 high, and the advance to the next letter."""
    from HersheyFonts import HersheyFonts

    font = HersheyFonts()
    font.load_default_font("futural")
    glyph = font.all_glyphs[letter]
    y_up = [as_points(np.array(stroke, dtype=float)).conj() for stroke in glyph.strokes]
    strokes = [(stroke - glyph.left_offset + _BASE_LINE * 1j) / _CAPITAL_HEIGHT for stroke in y_up]
    return strokes, glyph.char_width / _CAPITAL_HEIGHT


def written(text: str) -> tuple[list[Points], float]:
    """The strokes of a line that starts at the origin, with capitals 1 high, and its width."""
    strokes = []
    width = 0.0
    for letter in text:
        own, advance = _glyph(letter)
        strokes += [stroke + width for stroke in own]
        width += advance
    return strokes, width
