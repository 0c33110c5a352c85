"""Shapely, as the layers use it: complex points in and out, and mitered corners."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from fabricate.arrays import Ints, Points, as_points, as_xy, turn

Shape = Any  # a Shapely geometry, or an array of them

GRID = 1e-6  # mm: pieces are built on this grid, and files give lengths to it
MITER_LIMIT = 5.0  # a corner is beveled where its miter would reach farther than this many offsets


def on_grid(points: Points) -> Points:
    return as_points(np.rint(as_xy(points) / GRID) / round(1 / GRID) + 0.0)


def polygons(corners: Points) -> Shape:
    """(..., corners) -> (...) polygons."""
    return shapely.polygons(as_xy(corners))


def lines(points: Points, indices: Ints | None = None) -> Shape:
    """(..., points) -> (...) line strings; or flat points with the number of each one's line."""
    return shapely.linestrings(as_xy(points), indices=indices)


def points_of(shape: Shape) -> Points:
    return as_points(shapely.get_coordinates(shape))


def islands(shape: Shape) -> list[Shape]:
    """The polygons in any geometry, largest first."""
    parts = shapely.get_parts(shape)
    return sorted((part for part in parts if part.geom_type == "Polygon" and part.area), key=lambda part: -part.area)


def rings_of(shape: Shape) -> list[Points]:
    """Each ring without its closing point, with the material on its left. A polygon's outer ring comes first."""
    return [points_of(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))]


def segments_of(shape: Shape) -> Points:
    """(n, 2): every straight piece of the line strings in a geometry or an array of them."""
    xy, line = shapely.get_coordinates(shapely.get_parts(shape), return_index=True)
    points = as_points(xy)
    segments: Points = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
    return segments


def moved(shape: Shape, degrees: float = 0, to: complex = 0, mirrored: bool = False) -> Shape:
    """Mirrored in the x axis, then turned about the origin, then shifted."""
    spin = turn(degrees)
    return shapely.transform(shape, lambda xy: as_xy((as_points(xy).conj() if mirrored else as_points(xy)) * spin + to))


def offset(shape: Shape, distance: float) -> Shape:
    """Outward, or inward where the distance is negative."""
    return shapely.buffer(shape, distance, join_style="mitre", mitre_limit=MITER_LIMIT) if distance else shape


def cleaned(shape: Shape) -> Shape:
    """Without the corners that lie on a straight edge."""
    return shapely.simplify(shape, 3 * GRID)


def lower_left(shape: Shape) -> complex:
    return complex(*shape.bounds[:2])


def size_of(shape: Shape) -> tuple[float, float]:
    x0, y0, x1, y1 = shape.bounds
    return x1 - x0, y1 - y0


def widest_circle(shape: Shape) -> tuple[complex, float]:
    """Center and radius of the largest circle within."""
    center, touch = points_of(shapely.maximum_inscribed_circle(shape, shape.area / shape.length / 200))
    return complex(center), float(abs(touch - center))


def largest_fitting(fits: Callable[[float], bool], too_large: float) -> float:
    """The largest value that fits, where all smaller ones do."""
    low, high = 0.0, too_large
    while high - low > 1e-5 * high > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low
