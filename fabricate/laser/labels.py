"""Numbers in single strokes, in the Hershey simplex font."""

from functools import cache

import numpy as np

from fabricate.arrays import Floats, Points, as_points
from fabricate.laser.drawing import Paths

_FILL = 0.8  # of the circle's radius
_TALLEST = 10.0  # mm


@cache
def _glyph(letter: str) -> tuple[list[Points], float]:
    """Strokes with the base line at 0 and capitals 1 high, and the advance to the next letter."""
    from HersheyFonts import HersheyFonts

    font = HersheyFonts()
    font.load_default_font("futural")
    glyph, height = font.all_glyphs[letter], 21
    strokes = [as_points(np.array(stroke, dtype=float)).conj() - glyph.left_offset + 9j for stroke in glyph.strokes]
    return [stroke / height for stroke in strokes], glyph.char_width / height


def lettering(text: str) -> Paths:
    """Capitals 1 high, centered on the origin. A number that could be misread upside down is underlined."""
    strokes, x = [], 0.0
    for letter in text:
        own, advance = _glyph(letter)
        strokes += [stroke + x for stroke in own]
        x += advance
    if text.isdigit() and set(text) <= set("01689") and text != text[::-1].translate(str.maketrans("69", "96")):
        strokes.append(np.array([0.1, x - 0.1]) - 0.25j)
    return Paths.of(strokes).moved(to=-complex(x, 1) / 2)


def labels_in_circles(texts: list[str], centers: Points, radii: Floats, spins: Points | None = None) -> Paths:
    placed = []
    for index, text in enumerate(texts):
        letters = lettering(text)
        height = min(_FILL * radii[index] / np.abs(letters.points).max(), 0.7 * radii[index], _TALLEST)
        placed.append(letters.moved(height * (1 if spins is None else spins[index]), centers[index]))
    return Paths.chain(placed)
