"""Tiles as the faces of a network: whole, or cut to the region's edge."""

from typing import NamedTuple

import numpy as np
import shapely

from fabricate.arrays import Floats, Ints, Mask, Points, as_points, as_xy
from fabricate.geometry import GRID, Shape, on_grid, polygons
from fabricate.network import RIM, Network
from fabricate.placing.corners import half_edges_of, shared_corners, tile_network
from fabricate.placing.site import Site

_SNAP = 10 * GRID  # the region's edge goes through any tile corner this close, and so leaves no sliver


class Cells(NamedTuple):
    """A cell is a tile, or one connected part of a tile within the region."""

    network: Network
    tile: Ints  # index into the site's tiles
    area: Floats
    on_rim: Mask


def whole_cells(site: Site, which: Ints) -> Cells:
    network = tile_network(site, which)
    return Cells(network, which, np.full(len(which), site.tile_area), np.zeros(len(which), dtype=bool))


def clipped_cells(site: Site) -> Cells:
    """Cells that fill the region exactly. Only the tiles along its edge go through Shapely."""
    clear = site.clear_of_edge(10 * _SNAP)
    core, zone = np.flatnonzero(clear), np.flatnonzero(site.overlapping() & ~clear)
    points, corners = shared_corners(site, np.concatenate([core, zone]))
    zone_corners = np.unique(corners[len(core) :])
    fragments, source = _overlay(site.region, polygons(points[corners[len(core) :]]), points[zone_corners])

    rings, ring_fragment = shapely.get_rings(shapely.orient_polygons(fragments), return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    # Coordinates on the grid come through the overlay unchanged, so equal points are the same corner.
    distinct, index = np.unique(np.concatenate([points[zone_corners], on_grid(as_points(xy))]), return_inverse=True)
    number = len(points) + np.arange(len(distinct), dtype=np.int32)
    number[index[: len(zone_corners)]] = zone_corners
    corner, along = number[index[len(zone_corners) :]], ring[:-1] == ring[1:]
    cut = corner[:-1][along], corner[1:][along], (len(core) + ring_fragment[ring[:-1][along]]).astype(np.int32)

    half_edges = [np.concatenate(pair) for pair in zip(half_edges_of(corners[: len(core)]), cut, strict=True)]
    del corners
    network = Network.from_half_edges(np.concatenate([points, distinct]), *half_edges, RIM)  # type: ignore[call-arg, arg-type]
    on_rim = np.zeros(network.count, dtype=bool)
    on_rim[network.face[network.across == RIM]] = True
    area = np.concatenate([np.full(len(core), site.tile_area), shapely.area(fragments)])
    return Cells(network, np.concatenate([core, zone[source]]), area, on_rim)


def _overlay(region: Shape, outlines: Shape, corners: Points) -> tuple[Shape, Ints]:
    """The parts of the outlines within the region, and the outline that each came from.

    All lines are crossed with each other in one go, so that neighbors agree on every new corner.
    """
    rim, spots = region.boundary, shapely.points(as_xy(corners))
    shapely.prepare(rim)
    rim = shapely.snap(rim, shapely.multipoints(spots[shapely.dwithin(rim, spots, _SNAP)]), _SNAP)
    line_work = shapely.union(shapely.multilinestrings(shapely.get_exterior_ring(outlines)), rim, grid_size=GRID)
    fragments = shapely.get_parts(shapely.polygonize([shapely.set_precision(line_work, 0)]))
    probes = shapely.point_on_surface(fragments)
    within = np.flatnonzero(shapely.contains(region, probes))
    found, source = shapely.STRtree(outlines).query(probes[within], "intersects")
    found, first = np.unique(found, return_index=True)
    order = np.lexsort((*shapely.get_coordinates(probes[within[found]]).T, source[first]))
    return fragments[within[found]][order], source[first][order]
