"""Dense double lattices of one outline: copies at i·u + j·v, and half-turned copies at t + i·u + j·v.

Two copies clash just where their offset lies in a no-fit polygon. Dense packings touch, so t, u
and v are sought on the boundaries of those polygons.
"""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from fabricate.arrays import TIE_DIGITS, Points, as_points, as_xy, cross
from fabricate.geometry import GRID, islands, line, lines, moved, points_of, polygon, rings_of

_PAIR_SAMPLES = 48  # of t
_STEP_SAMPLES = 24  # of u, for each t
_KEPT_OF_EACH_PAIR = 4
_KEPT = 60
_CHORD_ALLOWANCE = 1.015  # a buffer's chords cut inside the true arc
_SAFETY = 1e-4  # mm: copies stay this much farther apart, for all the rounding on the way
_TOUCHING = _SAFETY / 5  # an offset this far within a no-fit polygon only touches it
_NOTCH_SINE = 0.05  # a boundary that bends inward by less is a chord of an arc
_LIKENESS_DIGITS = 3
# The steps (i, j) to the copies that could clash with one at the origin, each direction once.
_NEAR = np.array([complex(i, j) for i in range(-3, 4) for j in range(4) if j > 0 or i > 0])


class Lattice(NamedTuple):
    t: complex
    u: complex
    v: complex

    @property
    def cell_area(self) -> float:
        """What one copy and its half-turned partner take up."""
        return abs(cross(self.u, self.v))


def dense_lattices(outline: Polygon, spacing: float) -> list[Lattice]:
    """Densest first."""
    ring = rings_of(outline)[0]
    same_turn = _no_fit(ring, -ring, spacing)
    half_turned = _no_fit(ring, ring, spacing)
    pair_area = 2 * polygon(ring).area
    found: dict[tuple[float, ...], Lattice] = {}
    for t in _contacts(half_turned, _PAIR_SAMPLES):
        # The offsets at which a pair clashes with a copy of itself.
        barred = shapely.union_all([same_turn, moved(half_turned, to=-t), moved(half_turned, 180, t)])
        for u, v in _tightest_steps(islands(barred)[0], pair_area):
            lattice = Lattice(complex(t), *_reduced(u, v))
            measures = np.array([abs(cross(u, v)), abs(lattice.u) ** 2, abs(lattice.v) ** 2])
            found.setdefault(tuple(np.round(measures / pair_area, _LIKENESS_DIGITS)), lattice)
    return [found[key] for key in sorted(found)[:_KEPT]]


def _no_fit(first: Points, second: Points, spacing: float) -> Polygon:
    """The Minkowski sum of two outlines, widened by the spacing."""
    a, b = first[:, None], second[None, :]
    next_a, next_b = np.roll(a, -1, axis=0), np.roll(b, -1, axis=1)
    corners = np.stack([a + b, next_a + b, next_a + next_b, a + next_b], axis=-1).reshape(-1, 4)
    swept = shapely.convex_hull(lines(corners))  # each edge along each other
    total = shapely.union_all(swept[shapely.area(swept) > 1e-9], grid_size=GRID / 10)
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(total))))
    plain = shapely.set_precision(filled, 0).simplify(GRID)
    return plain.buffer(spacing * _CHORD_ALLOWANCE + _SAFETY, quad_segs=8)


def _contacts(area: Polygon, count: int) -> Points:
    """Points on the boundary: evenly spread, and in each notch, where a copy would touch twice."""
    points = [points_of(shapely.line_interpolate_point(area.boundary, np.arange(count) / count, normalized=True))]
    for ring in rings_of(area):
        before, after = ring - np.roll(ring, 1), np.roll(ring, -1) - ring
        points.append(ring[cross(before, after) < -_NOTCH_SINE * np.abs(before * after)])
    return np.concatenate(points)


def _tightest_steps(barred: Polygon, least_area: float) -> list[tuple[complex, complex]]:
    """The steps u and v of the smallest cells in which u, v and v - u all lie on the boundary, and no step within."""
    steps = _contacts(barred, _STEP_SAMPLES)
    steps = steps[steps.imag >= 0]
    border = points_of(barred.exterior)
    meetings, step = shapely.get_coordinates(
        shapely.intersection(line(border), lines(border + steps[:, None])), return_index=True
    )
    u, v = steps[step], as_points(meetings)

    within = barred.buffer(-_TOUCHING, quad_segs=1)
    shapely.prepare(within)
    near = as_xy(u[:, None] * _NEAR.real + v[:, None] * _NEAR.imag)
    clashes = shapely.contains_xy(within, near[..., 0], near[..., 1]).any(axis=1)
    areas = np.abs(cross(u, v))
    valid = np.flatnonzero((areas > least_area) & ~clashes)
    tightest = valid[np.argsort(areas[valid].round(TIE_DIGITS), kind="stable")[:_KEPT_OF_EACH_PAIR]]
    return [(complex(u[index]), complex(v[index])) for index in tightest]


def _reduced(u: complex, v: complex) -> tuple[complex, complex]:
    """The two shortest steps of the same lattice."""
    while True:
        u, v = sorted((u, v), key=abs)
        shorter = v - round((v / u).real) * u
        if abs(shorter) >= abs(v) * (1 - 1e-12):
            return u, v
        v = shorter
