"""Dense double lattices of one outline: copies at i·u + j·v, and half-turned copies at t + i·u + j·v.

Two copies clash just where their offset lies in a no-fit polygon. Dense packings touch, so t, u
and v are sought on the boundaries of those polygons.
"""

from typing import NamedTuple

import numpy as np
import shapely

from fabricate.arrays import Points, as_xy, cross
from fabricate.geometry import Shape, lines, moved, points_of, polygons, rings_of

_PAIR_SAMPLES = 48
_STEP_SAMPLES = 24
_KEPT = 60
_ROUNDING = 1.015  # a buffer's chords cut inside the true arc
_NEAR = np.array([complex(i, j) for i in range(-3, 4) for j in range(4) if j or i > 0])


class Lattice(NamedTuple):
    t: complex
    u: complex
    v: complex


def _no_fit(first: Points, second: Points, spacing: float) -> Shape:
    """The Minkowski sum of two outlines, widened by the spacing."""
    a, b = first[:, None], second[None, :]
    next_a, next_b = np.roll(a, -1, axis=0), np.roll(b, -1, axis=1)
    swept = shapely.convex_hull(
        lines(np.stack([a + b, next_a + b, next_a + next_b, a + next_b], axis=-1).reshape(-1, 4))
    )
    total = shapely.union_all(swept[shapely.area(swept) > 1e-9], grid_size=1e-7)
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(total))))
    return shapely.set_precision(filled, 0).simplify(1e-6).buffer(spacing * _ROUNDING + 1e-4, quad_segs=8)


def _contacts(area: Shape, count: int) -> Points:
    """Points on the boundary: evenly spread, and in each notch, where a copy would touch twice."""
    points = [points_of(shapely.line_interpolate_point(area.boundary, np.arange(count) / count, normalized=True))]
    for ring in rings_of(area):
        before, after = ring - np.roll(ring, 1), np.roll(ring, -1) - ring
        points.append(ring[cross(before, after) < -0.05 * np.abs(before * after)])
    return np.concatenate(points)


def dense_lattices(outline: Shape, spacing: float) -> list[Lattice]:
    """Densest first."""
    ring = rings_of(outline)[0]
    same, opposite = _no_fit(ring, -ring, spacing), _no_fit(ring, ring, spacing)
    least_cell = 2 * polygons(ring).area
    found: dict[tuple[float, ...], Lattice] = {}
    for t in _contacts(opposite, _PAIR_SAMPLES):
        barred = shapely.union_all([same, moved(opposite, to=-t), moved(opposite, 180, t)])
        steps = _contacts(barred, _STEP_SAMPLES)
        steps = steps[steps.imag >= 0]
        border = points_of(barred.exterior)
        meetings, step = shapely.get_coordinates(
            shapely.intersection(lines(border), lines(border + steps[:, None])), return_index=True
        )
        u, v = steps[step], meetings @ [1, 1j]
        inner = barred.buffer(-2e-5, quad_segs=1)
        shapely.prepare(inner)
        cell = np.abs(cross(u, v))
        others = as_xy(u[:, None] * _NEAR.real + v[:, None] * _NEAR.imag)
        valid = np.flatnonzero(
            (cell > least_cell) & ~shapely.contains_xy(inner, others[..., 0], others[..., 1]).any(axis=1)
        )
        for best in valid[np.argsort(cell[valid].round(5), kind="stable")[:4]]:
            lattice = Lattice(complex(t), *_reduced(complex(u[best]), complex(v[best])))
            likeness = np.round(
                [cell[best] / least_cell, abs(lattice.u) ** 2 / least_cell, abs(lattice.v) ** 2 / least_cell], 3
            )
            found.setdefault(tuple(likeness), lattice)
    return [found[key] for key in sorted(found)[:_KEPT]]


def _reduced(u: complex, v: complex) -> tuple[complex, complex]:
    """The two shortest steps of the same lattice."""
    while True:
        u, v = sorted((u, v), key=abs)
        shorter = v - round((v / u).real) * u
        if abs(shorter) >= abs(v) * (1 - 1e-12):
            return u, v
        v = shorter
