"""The area that decoration takes up on a face."""

import numpy as np
import shapely

from fabricate.arrays import Points, as_xy
from fabricate.geometry import GRID, Shape, lines
from fabricate.parts.decoration import SHORTEST
from fabricate.parts.part import Part

_THIN_LAYER = "CENTER_B"
_ENDLESS_LAYERS = ("CENTER_A", "CENTER_B")


def band(segments: Points, width: float) -> Shape:
    """Strokes of a width, with round ends."""
    joined = shapely.line_merge(shapely.multilinestrings(lines(np.round(segments, 5))))
    return shapely.union_all(shapely.buffer(shapely.get_parts(joined), width / 2, quad_segs=3))


def footprint(part: Part, width: float) -> Shape:
    """Reaches beyond the outline wherever a line goes on into the next piece, so that the two line up."""
    outline = part.nominal.boundary
    corners = shapely.extract_unique_points(outline)
    shapely.prepare([outline, corners])
    bands = []
    for layer, segments in part.strokes.items():
        ends = shapely.points(as_xy(segments))
        goes_on = shapely.dwithin(outline, ends, SHORTEST)
        if layer not in _ENDLESS_LAYERS:
            goes_on &= ~shapely.dwithin(corners, ends, SHORTEST)
        outward = segments - segments[:, ::-1]
        drawn_on = segments + goes_on * 2 * width * outward / np.abs(outward)
        bands.append(band(drawn_on, width / 2 if layer == _THIN_LAYER else width))
    return shapely.union_all(bands).simplify(50 * GRID)
