"""The region's area, with the lower left corner of its bounding box at the origin."""

from collections.abc import Callable
from math import pi, sqrt

import numpy as np
import shapely

from fabricate.geometry import GRID, Shape, lower_left, moved, polygons
from fabricate.job.faults import Fault
from fabricate.job.sections.region import Region
from fabricate.regions.curves import arc_points
from fabricate.regions.loops import require_valid
from fabricate.regions.reading import drawn_area

# Where the edge only decides which tiles are in, it costs nothing to follow curves this closely.
_UNCUT_FLATNESS = 1e-4


def region_outline(region: Region, is_cut: bool, warnings: list[str]) -> Shape:
    flatness = region.tolerance if is_cut else min(region.tolerance, _UNCUT_FLATNESS)
    area = (
        drawn_area(region, region.path, flatness, warnings) if region.path else _SHAPES[region.shape](region, flatness)
    )
    area = shapely.set_precision(shapely.set_precision(moved(area, to=-lower_left(area)), GRID), 0)
    if area.is_empty:
        raise Fault("region", "it has no area; check its size and units")
    return area


def _rounded_box(width: float, height: float, radius: float, flatness: float) -> Shape:
    x, y = max(width / 2 - radius, 0), max(height / 2 - radius, 0)
    centers = complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)
    corners = [arc_points(center, radius, k * pi / 2, pi / 2, flatness) for k, center in enumerate(centers)]
    return shapely.remove_repeated_points(polygons(np.concatenate(corners)), GRID)


def _rectangle(region: Region, flatness: float) -> Shape:
    return _rounded_box(region.width or 0, region.height or 0, region.corner_radius or 0, flatness)


def _circle(region: Region, flatness: float) -> Shape:
    diameter = region.diameter or 0
    return _rounded_box(diameter, diameter, diameter / 2, flatness)


def _hexagon(region: Region, flatness: float) -> Shape:
    return polygons((region.across_flats or 0) / sqrt(3) * np.exp(1j * pi / 3 * np.arange(6)))


def _polygon(region: Region, flatness: float) -> Shape:
    def locate(point: complex) -> str:
        return f"({point.real:.9g}, {point.imag:.9g}) mm"

    def closed(ring: tuple[tuple[float, float], ...] | None) -> list[tuple[float, float]]:
        return [*(ring or ()), *(ring or ())[:1]]

    require_valid(shapely.Polygon(closed(region.points)), "region.points", locate)
    holes = [closed(hole) for hole in region.holes or ()]
    return require_valid(shapely.Polygon(closed(region.points), holes), "region.holes", locate)


_SHAPES: dict[str, Callable[[Region, float], Shape]] = {
    "rectangle": _rectangle,
    "circle": _circle,
    "hexagon": _hexagon,
    "polygon": _polygon,
}
