"""A tiling laid over a region, in millimeters, and which of its tiles lie where."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np
import shapely

from fabricate.arrays import Floats, Ints, Mask, Points, turn
from fabricate.geometry import GRID, Shape, offset, points_of, polygons, size_of
from fabricate.job.model import Job
from fabricate.tiling.family import Plane, Prototile, Tiles, Window

_TOUCH = 2 * GRID  # a tile that crosses the edge by less only touches it


class Placement(NamedTuple):
    """All that a search may vary."""

    plane: Plane
    at: complex
    rotation: float


def edge_length(job: Job, prototile: Prototile) -> float:
    """Millimeters in one unit of the plane."""
    scale = job.scale
    return scale.edge or (scale.width / prototile.extent if scale.width else sqrt((scale.area or 0) / prototile.area))


def given_placement(job: Job, warnings: list[str]) -> Placement:
    given = job.parameters
    plane = job.prototile.plane(given.choice)
    if plane.note:
        warnings.append(plane.note)
    at = complex(*job.region.at) if job.region else 0
    return Placement(plane, at + complex(*given.shift or (0, 0)), given.rotation)


def tiles_to_build(region: Shape, prototile: Prototile, edge: float) -> float:
    """About how many tiles a Site over this region holds."""
    width, height = (side / edge + 4 * prototile.reach for side in size_of(region))
    return width * height / prototile.area


@dataclass(frozen=True)
class Site:
    region: Shape
    edge: float
    placement: Placement

    @property
    def prototile(self) -> Prototile:
        return self.placement.plane.prototile

    @cached_property
    def _window(self) -> Window:
        width, height = size_of(self.region)
        spin = turn(self.placement.rotation)
        return Window(self.placement.at / self.edge, width / 2 / self.edge, height / 2 / self.edge, spin)

    def _to_millimeters(self, points: Points) -> Points:
        placed: Points = points * self.edge + complex(*size_of(self.region)) / 2
        return placed

    @cached_property
    def tiles(self) -> Tiles:
        """Every tile that overlaps the region, and some that do not."""
        tiles = self.placement.plane.tiles_near(self._window)
        return tiles._replace(center=self._to_millimeters(tiles.center))

    @property
    def tile_area(self) -> float:
        return self.prototile.area * self.edge**2

    @cached_property
    def pose_angles(self) -> Floats:
        angles: Floats = (self.prototile.pose_angles + self.placement.rotation) % 360
        return angles

    @cached_property
    def rings(self) -> Points:
        """(poses, points)."""
        return self.prototile.posed(lambda hand: self.prototile.ring(hand) * self.edge, self.placement.rotation)

    def outlines(self, which: Ints, grown_by: float = 0) -> Shape:
        rings = self.rings
        if grown_by:
            grown = [points_of(offset(ring, grown_by).exterior) for ring in polygons(rings)]
            most = max(map(len, grown))
            rings = np.array([np.pad(ring, (0, most - len(ring)), "edge") for ring in grown])
        return polygons(rings[self.tiles.pose[which]] + self.tiles.center[which, None])

    def grid_lines(self) -> dict[str, Points]:
        return {
            color: self._to_millimeters(ends) for color, ends in self.placement.plane.lines_across(self._window).items()
        }

    def _sorted_out(self, clearance: float) -> tuple[Mask, Ints]:
        """The tiles that are well within the region, and those near enough to its edge to need a closer look."""
        reach = 1.1 * (self.prototile.reach * self.edge + clearance)
        band = shapely.simplify(self.region.boundary, reach / 50).buffer(reach, quad_segs=4)
        shapely.prepare([band, self.region])
        x, y = self.tiles.center.real, self.tiles.center.imag
        near = shapely.contains_xy(band, x, y)
        return shapely.contains_xy(self.region, x, y) & ~near, np.flatnonzero(near)

    def _chosen(self, predicate: Shape, margin: float) -> Mask:
        chosen, near = self._sorted_out(0)
        area = offset(self.region, margin)
        shapely.prepare(area)
        chosen[near] = predicate(area, self.outlines(near))
        return chosen

    def inside(self) -> Mask:
        return self._chosen(shapely.covers, _TOUCH)

    def overlapping(self) -> Mask:
        return self._chosen(shapely.intersects, -_TOUCH)

    def clear_of_edge(self, distance: float, grown_by: float = 0) -> Mask:
        """The tiles within the region that, even when grown, keep the distance from its edge."""
        chosen, near = self._sorted_out(distance + 2 * grown_by)
        outlines, rim = self.outlines(near, grown_by), self.region.boundary
        shapely.prepare(rim)
        chosen[near] = shapely.covers(self.region, outlines) & ~shapely.dwithin(rim, outlines, distance)
        return chosen
