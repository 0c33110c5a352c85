"""The picture of the spectre's substitution."""

import numpy as np
from PIL import Image, ImageDraw

from fabricate.tiling.spectre.exact import Motions, as_complex
from fabricate.tiling.spectre.substitution import CORNERS, LABELS, Supertiles

_COLORS = ("#56b4e9", "#e69f00", "#009e73", "#f0e442", "#cc79a7", "#99ddcc", "#d55e00", "#bbbbbb")
_MARGIN = 10  # pixels


def supertile_picture(width: int) -> Image.Image:
    """A Delta of level 2, with each of its slots in a color."""
    children = Supertiles(np.array([LABELS.index("Delta")]), Motions.stack([Motions.one(0, 0)])).children(2)
    motions = [children.take(np.array([slot])).tiles(1)[1] for slot in range(8)]
    outlines = [as_complex(motion.of(CORNERS[:, None])).T.conj() for motion in motions]
    corners = np.concatenate(outlines)
    low = complex(corners.real.min(), corners.imag.min())
    scale = 2 * (width - _MARGIN) / np.ptp(corners.real)  # drawn at twice the size, for smooth lines
    image = Image.new("RGB", (2 * width, int(np.ptp(corners.imag) * scale) + 2 * _MARGIN), "white")
    draw = ImageDraw.Draw(image)
    for tiles, color in zip(outlines, _COLORS, strict=True):
        for tile in (tiles - low) * scale + complex(_MARGIN, _MARGIN):
            draw.polygon([(point.real, point.imag) for point in tile], color, "#222222", 2)
    return image.reduce(2)
