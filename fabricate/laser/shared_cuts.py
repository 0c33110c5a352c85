"""The assembled layout where neighbors share one cut."""

from dataclasses import replace

import numpy as np
import shapely

from fabricate.arrays import Ints, Mask, Points, as_xy, cross, offsets_of
from fabricate.geometry import GRID, Shape, cleaned, islands, lines, offset, points_of, rings_of
from fabricate.laser.drawing import Paths
from fabricate.laser.sweep import swept_paths
from fabricate.laser.trails import few_paths
from fabricate.laser.voids import OUTSIDE, lifelines, with_voids
from fabricate.parts.finish import RUN_OUT, finished_faces
from fabricate.parts.mesh import RIM, Mesh

MOST_FOR_TRAILS = 5000  # faces; that router takes quadratic time


def shared_cuts(mesh: Mesh, has_rim: bool, kerf: float, row_height: float) -> dict[str, Paths]:
    if not has_rim:
        closed = with_voids(mesh)
        return {"CUT": _routed(closed, np.ones(len(closed.face), dtype=bool), row_height)}

    merged, whole = mesh.merged(), np.array([0])
    edge = cleaned(offset(finished_faces(merged, whole, merged.outlines(whole), kerf)[0], kerf / 2))
    held, is_held, last_holds = lifelines(mesh)
    # Until the OUTLINE is cut, a face on any border is as firm as the sheet around it.
    joints = replace(mesh, points=_reaching_the_edge(mesh, edge, kerf), across=np.maximum(mesh.across, OUTSIDE))
    cut = _routed(joints, (joints.across >= 0) & ~is_held, row_height)
    return {"CUT": cut, "OUTLINE": _outline(edge, joints.only(held).segments, last_holds)}


def _routed(mesh: Mesh, to_cut: Mask, row_height: float) -> Paths:
    if not to_cut.any():
        return Paths.of([])
    if mesh.count > MOST_FOR_TRAILS:
        corners, offsets = swept_paths(mesh, to_cut, row_height)
    else:
        corners, offsets = few_paths(mesh, to_cut & (mesh.face > mesh.across))
    return _without_idle_corners(mesh.points[corners], corners, offsets)


def _without_idle_corners(points: Points, corners: Ints, offsets: Ints) -> Paths:
    """The middle of a long edge stays only where another path meets it."""
    steps = np.diff(points)
    kept = np.ones(len(points), dtype=bool)
    kept[1:-1] = np.abs(cross(steps[:-1], steps[1:])) > 4 * GRID * np.abs(steps[:-1] + steps[1:])
    kept |= (np.bincount(corners) > 1)[corners]
    kept[offsets[:-1]] = kept[offsets[1:] - 1] = True
    return Paths(points[kept], offsets_of(np.add.reduceat(kept, offsets[:-1], dtype=np.int64)))


def _reaching_the_edge(mesh: Mesh, edge: Shape, kerf: float) -> Points:
    """The mesh's corners, with each joint that ends on the region's edge drawn on to the path that cuts that edge."""
    on_rim = np.zeros(len(mesh.points), dtype=bool)
    on_rim[mesh.tail[mesh.across == RIM]] = True
    ending = mesh.only((mesh.across >= 0) & on_rim[mesh.head])
    if not kerf or not len(ending.face):
        return mesh.points
    start, end = ending.segments.T
    spots = shapely.points(as_xy(end))
    rays = lines(np.stack([end, end + (end - start) / np.abs(end - start) * RUN_OUT * kerf / 2], axis=1))
    tree = shapely.STRtree(lines(np.concatenate([np.stack([ring, np.roll(ring, -1)], 1) for ring in rings_of(edge)])))
    targets = tree.geometries[tree.nearest(spots)]
    ray, side = tree.query(rays, "intersects")
    hits = shapely.intersection(rays[ray], tree.geometries[side])
    nearest_last = np.argsort(-shapely.distance(spots[ray], hits), kind="stable")
    targets[ray[nearest_last]] = hits[nearest_last]
    points = mesh.points.copy()
    # Where two joints end in one corner, moving it would bend both. The kerf of the edge reaches that corner anyway.
    alone = np.bincount(ending.head)[ending.head] == 1
    points[ending.head[alone]] = points_of(shapely.shortest_line(spots, targets))[1::2][alone]
    return points


def _outline(edge: Shape, held: Points, last_holds: Points) -> Paths:
    """Holes, the joints that held their surroundings, then outer edges. An island in a hole goes before that hole."""
    areas = np.array(islands(edge))
    filled = shapely.STRtree(shapely.polygons(shapely.get_exterior_ring(areas)))
    depth = np.bincount(filled.query(areas, "covered_by")[0])
    home = shapely.STRtree(areas).nearest(shapely.points(as_xy(held.mean(axis=1))))
    steps = []
    for level in np.unique(depth)[::-1]:
        rings = [rings_of(area) for area in areas[depth == level]]
        steps += [
            Paths.loops([_begun_at(hole, last_holds) for own in rings for hole in own[1:]]).with_little_travel(),
            Paths.rows(held[depth[home] == level]),
            Paths.loops([own[0] for own in rings]).with_little_travel(),
        ]
    return Paths.chain(steps)


def _begun_at(ring: Points, spots: Points) -> Points:
    """The ring from where it passes nearest to one of the spots. A hole's waste hangs by the place that is cut last."""
    if not len(spots):
        return ring
    sides = np.roll(ring, -1) - ring
    nearest = ring + sides * ((spots[:, None] - ring) / sides).real.clip(0.001, 0.999)
    spot, side = np.unravel_index(np.abs(nearest - spots[:, None]).round(5).argmin(), nearest.shape)
    return np.append(nearest[spot, side], np.roll(ring, -side - 1))
