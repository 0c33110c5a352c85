"""A piece as a solid: a slab with its relief, its mark and its magnet pocket."""

from math import cos, pi

import shapely

from fabricate.geometry import Shape, islands, offset, widest_circle
from fabricate.parts.part import Part
from fabricate.solids.body import OVERSHOOT, Volume, prism
from fabricate.solids.chamfer import slab
from fabricate.solids.features import Features
from fabricate.solids.relief import footprint

_SIDES = 64  # of a round pocket
_LARGEST_MARK = 1.5  # mm, radius


def _disk(center: complex, radius: float) -> Shape:
    """Its flats touch the circle, so a magnet of that size goes in."""
    return shapely.Point(center.real, center.imag).buffer(radius / cos(pi / _SIDES), quad_segs=_SIDES // 4)


def piece_volumes(part: Part, features: Features, nudge: float, joints: Volume = None) -> list[Volume]:
    """The body, and the inlay if there is one. `joints` is cut away from both."""
    top, chamfer = features.thickness, features.chamfer and features.chamfer + nudge
    body = slab(part.finished, top, chamfer, features.bottom_chamfer and features.bottom_chamfer + nudge)
    width, depth = features.line_width + nudge, features.line_depth + nudge / 3
    lines = footprint(part, width) if features.has_relief(part) else shapely.Polygon()

    if features.magnet:
        body -= prism(_disk(part.widest[0], features.magnet.diameter / 2), -OVERSHOOT, features.magnet.depth)
    if features.mark_depth and part.flipped:
        face = offset(part.finished, -chamfer)
        center, room = widest_circle(next(iter(islands(face.difference(lines))), face))
        body -= prism(_disk(center, min(room / 2, _LARGEST_MARK)), top - features.mark_depth, top + OVERSHOOT)
    if features.style == "ridge" and not lines.is_empty:
        standing = islands(offset(part.finished, -chamfer - OVERSHOOT).intersection(lines))
        if ridges := [ridge for ridge in standing if ridge.area > (width / 10) ** 2]:
            body += prism(shapely.MultiPolygon(ridges), top - OVERSHOOT, top + depth)
    if joints is not None:
        body -= joints
    if features.style == "ridge" or lines.is_empty:
        return [body]
    inlay, body = body.split(prism(lines, top - depth, top + OVERSHOOT))
    return [body, inlay] if features.style == "inlay" else [body]
