"""Meshes that stay sound once their corners are rounded to the 32-bit floats of an STL."""

from collections.abc import Callable, Sequence
from math import hypot
from typing import Any, NamedTuple

import numpy as np
import shapely
from manifold3d import MIN_RELATIVE_PRECISION, CrossSection, Manifold

from fabricate.arrays import Floats, Ints, as_points, as_xy, turn
from fabricate.geometry import Shape, rings_of
from fabricate.job.faults import Fault

Volume = Any  # a Manifold

OVERSHOOT = 0.01  # mm by which a cutter passes a face, so that the two never coincide
_ATTEMPTS = 8
_NUDGE = 3e-4  # mm, for each further attempt


class Body(NamedTuple):
    vertices: Floats  # (n, 3)
    triangles: Ints  # (m, 3), anticlockwise from outside

    @classmethod
    def together(cls, bodies: Sequence["Body"]) -> "Body":
        starts = np.cumsum([0, *(len(body.vertices) for body in bodies)])
        triangles = [body.triangles + start for body, start in zip(bodies, starts, strict=False)]
        return cls(np.concatenate([body.vertices for body in bodies]), np.concatenate(triangles))

    @property
    def volume(self) -> float:
        return float(np.linalg.det((self.vertices - self.vertices[0])[self.triangles]).sum() / 6)

    def placed(self, angle: float, origin: complex) -> "Body":
        xy = as_xy(as_points(self.vertices[:, :2]) * turn(angle) + origin)
        return Body(np.column_stack([xy, self.vertices[:, 2]]), self.triangles)


class Solid(NamedTuple):
    """What is printed as one object."""

    body: Body
    inlay: Body | None = None

    @property
    def volume(self) -> float:
        return sum(body.volume for body in self if body)

    @property
    def whole(self) -> Body:
        """The body and then the inlay, each still closed in itself."""
        return Body.together([body for body in self if body])


def precise(volume: Volume) -> Volume:
    return volume.with_precision(MIN_RELATIVE_PRECISION)


def prism(outline: Shape, bottom: float, top: float) -> Volume:
    section = CrossSection([as_xy(ring) for ring in rings_of(outline)])
    return precise(Manifold.extrude(section, top - bottom)).translate((0, 0, bottom))


def sound_solid(name: str, build: Callable[[float], Sequence[Volume]], reach: float = 0) -> Solid:
    """`build` gives the body and perhaps an inlay, with its features nudged by the distance given.

    Features that meet exactly leave a pinched edge or a sliver, and a nudge far below any printer's
    resolution parts them. `reach` is how far from the origin the solid may be moved before it is saved.
    """
    for attempt in range(_ATTEMPTS):
        volumes = [volume for volume in build(attempt * _NUDGE) if not volume.is_empty()]
        resolution = 1.2e-7 * max(reach, *np.abs(volumes[0].bounding_box()))
        bodies = [_rounded(volume, max(4 * resolution, 5e-5) * (1 + attempt)) for volume in volumes]
        if all(_is_sound(body, resolution) and _corners_stay_apart(body, resolution) for body in bodies):
            return Solid(*bodies)
    raise Fault("print", f"no sound mesh was found for {name}; change the chamfer or the relief's width a little")


def _rounded(volume: Volume, tolerance: float) -> Body:
    relative = tolerance / max(np.abs(volume.bounding_box()))
    mesh = volume.as_original().simplify(tolerance).with_precision(relative).remove_degenerates().to_mesh64()
    # Corners are known by their place alone, as they are to whoever reads an STL.
    vertices, same = np.unique(mesh.vert_properties[:, :3].astype(np.float32) + 0.0, axis=0, return_inverse=True)
    return Body(vertices.astype(float), same.ravel()[mesh.tri_verts])


def _is_sound(body: Body, resolution: float) -> bool:
    """Whether each edge has just two triangles, and no triangle is thin enough to lose its area in rounding."""
    edges = body.triangles * len(body.vertices) + np.roll(body.triangles, -1, axis=1)
    corners = body.vertices[body.triangles]
    sides = corners - np.roll(corners, 1, axis=1)
    doubled_areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    longest = np.linalg.norm(sides, axis=2).max(axis=1)
    return 0 < len(np.unique(edges)) == edges.size and bool((doubled_areas > resolution * longest + 1e-9).all())


def _corners_stay_apart(body: Body, resolution: float) -> bool:
    """Whether no two corners can round to one place on a plate, where the body is turned and moved but not lifted."""
    corners, heights = shapely.points(body.vertices[:, :2]), body.vertices[:, 2]
    one, other = shapely.STRtree(corners).query(corners, "dwithin", distance=hypot(resolution, resolution))
    return not ((one != other) & (heights[one] == heights[other])).any()
